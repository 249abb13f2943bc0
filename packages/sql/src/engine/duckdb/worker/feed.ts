// The table function through which sources reach DuckDB.
//
// Its callback must answer at once, and an empty answer means the end. Blocking until a source
// delivers would stall every other query, so a feed that has nothing yet answers with one row
// marked as not ready, which the generated SQL drops.
import duckdb from "@duckdb/node-bindings";
import { type Layout, type RawBatch, SCAN_FUNCTION } from "../protocol.js";
import { ColumnWriter, VECTOR_SIZE, writeNulls } from "./write-vectors.js";

/** How many batches a source may be ahead of DuckDB. This is what bounds memory. */
const BATCHES_AHEAD = 4;

/** Left alone, DuckDB takes a feed for one row, and joins by nested loops. */
const ASSUMED_ROWS = 1_000_000;

const READY = duckdb.create_bool(true);
const NOT_READY = duckdb.create_bool(false);

export interface FeedOwner {
  readonly isClosed: boolean;
  layouts(scan: number): readonly Layout[];
  openFeed(scan: number): Feed;
}

/** One pass over a scan. */
export class Feed {
  readonly #writers: ColumnWriter[];
  readonly #pull: () => void;
  readonly #batches: RawBatch[] = [];
  #row = 0;
  #hasStarted = false;
  #hasEnded = false;

  constructor(layouts: readonly Layout[], pull: () => void) {
    this.#writers = layouts.map((layout) => new ColumnWriter(layout));
    this.#pull = pull;
  }

  receive(batch: RawBatch | undefined): void {
    if (batch) this.#batches.push(batch);
    else this.#hasEnded = true;
  }

  /** Writes the next rows, and gives their count. */
  fill(chunk: duckdb.DataChunk): number {
    // DuckDB sets up all scans at once; a source is opened only when its turn comes.
    if (!this.#hasStarted) for (let count = 0; count < BATCHES_AHEAD; count++) this.#pull();
    this.#hasStarted = true;

    const batch = this.#batches.at(0);
    if (!batch && this.#hasEnded) return 0;
    const vector = (index: number): duckdb.Vector => duckdb.data_chunk_get_vector(chunk, index);
    duckdb.vector_reference_value(vector(this.#writers.length), batch ? READY : NOT_READY);
    if (!batch) {
      for (const index of this.#writers.keys()) writeNulls(vector(index));
      return 1;
    }

    const count = Math.min(VECTOR_SIZE, batch.rows - this.#row);
    for (const [index, writer] of this.#writers.entries()) {
      writer.write(vector(index), batch.columns[index], this.#row, count);
    }
    this.#row += count;
    if (this.#row === batch.rows) {
      this.#batches.shift();
      this.#row = 0;
      if (!this.#hasEnded) this.#pull();
    }
    return count;
  }
}

interface Bound {
  readonly owner: FeedOwner;
  readonly scan: number;
}

/** Registers `feed(query, scan)`, with the columns f0, f1, ... and `ready`. */
export function registerFeed(
  connection: duckdb.Connection,
  find: (query: number) => FeedOwner | undefined,
): void {
  const typeOf = (layout: Layout): duckdb.LogicalType =>
    duckdb.create_logical_type(duckdb.Type[layout]);
  const feed = duckdb.create_table_function();
  duckdb.table_function_set_name(feed, SCAN_FUNCTION);
  duckdb.table_function_add_parameter(feed, typeOf("INTEGER"));
  duckdb.table_function_add_parameter(feed, typeOf("INTEGER"));
  duckdb.table_function_set_bind(feed, (info) => {
    const [query, scan] = [0, 1].map((index) =>
      duckdb.get_int32(duckdb.bind_get_parameter(info, index)),
    );
    const owner = find(query);
    if (!owner) throw new Error("The query was closed.");
    for (const [index, layout] of owner.layouts(scan).entries()) {
      duckdb.bind_add_result_column(info, `f${index}`, typeOf(layout));
    }
    duckdb.bind_add_result_column(info, "ready", typeOf("BOOLEAN"));
    duckdb.bind_set_cardinality(info, ASSUMED_ROWS, false);
    duckdb.bind_set_bind_data(info, { owner, scan } satisfies Bound);
  });
  // DuckDB may read one scan several times, and each time starts here.
  duckdb.table_function_set_init(feed, (info) => {
    const { owner, scan } = duckdb.init_get_bind_data(info) as Bound;
    duckdb.init_set_init_data(info, { owner, feed: owner.openFeed(scan) });
  });
  duckdb.table_function_set_function(feed, (info, chunk) => {
    const pass = duckdb.function_get_init_data(info) as { owner: FeedOwner; feed: Feed };
    if (pass.owner.isClosed) throw new Error("The query was closed.");
    duckdb.data_chunk_set_size(chunk, pass.feed.fill(chunk));
  });
  duckdb.register_table_function(connection, feed);
}
