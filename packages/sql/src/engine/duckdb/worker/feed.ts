// The table function through which sources reach DuckDB.
//
// An empty answer of its callback means the end, so a feed that has no rows yet must wait. But all
// queries share this thread. When another one needs it, the feed answers with a placeholder row
// that is not `ready`, which the query's SQL drops.
import duckdb from "@duckdb/node-bindings";
import { type BatchGroup, type Layout, type RawBatch, SCAN_FUNCTION } from "../protocol.js";
import { ColumnWriter, type Slice, VECTOR_SIZE } from "./write-vectors.js";

/** How many groups of batches a source may be ahead of DuckDB. This is what bounds memory. */
const GROUPS_AHEAD = 3;

const READY = duckdb.create_bool(true);
const NOT_READY = duckdb.create_bool(false);
const PLACEHOLDER: Slice = { columns: [], start: 0, count: 1 };

/** One scan of a running query. */
export interface FedScan {
  readonly layouts: readonly Layout[];
  readonly rows: number;
  openFeed(): Feed;
}

/** Where a feed gets the batches that did not come with the query. */
export interface Supplier {
  pull(): void;
  /** Sleeps until a message has been handled. Gives false if the thread cannot be spared. */
  wait(): boolean;
}

/** One pass over a scan. */
export class Feed {
  readonly #writers: ColumnWriter[];
  readonly #supplier: Supplier;
  #groups: (readonly RawBatch[])[] = [];
  /** The next row to write is in this batch of the first group. */
  #batch = 0;
  #row = 0;
  #pulled = 0;
  #hasEnded = false;
  #isClosed = false;

  constructor(layouts: readonly Layout[], supplier: Supplier) {
    this.#writers = layouts.map((layout, index) => new ColumnWriter(layout, index));
    this.#supplier = supplier;
  }

  receive({ batches, isLast }: BatchGroup): void {
    if (batches.length > 0 && !this.#isClosed) this.#groups.push(batches);
    this.#pulled = Math.max(0, this.#pulled - 1);
    this.#hasEnded ||= isLast;
  }

  /** DuckDB may hold on to a feed long after its query, so the batches are let go here. */
  close(): void {
    this.#isClosed = true;
    this.#groups = [];
  }

  /** Writes the next rows, and gives their count. */
  fill(chunk: duckdb.DataChunk): number {
    this.#awaitBatches();
    if (this.#isClosed) throw new Error("The query was closed.");
    const isReady = this.#groups.length > 0;
    if (!isReady && this.#hasEnded) return 0;
    const ready = duckdb.data_chunk_get_vector(chunk, this.#writers.length);
    duckdb.vector_reference_value(ready, isReady ? READY : NOT_READY);
    const slices = isReady ? this.#take() : [PLACEHOLDER];
    for (const writer of this.#writers) writer.write(chunk, slices);
    return slices.reduce((rows, { count }) => rows + count, 0);
  }

  /** DuckDB sets up all scans at once, so a source is first asked when its turn has come. */
  #awaitBatches(): void {
    const isOpen = (): boolean => !this.#hasEnded && !this.#isClosed;
    for (; isOpen() && this.#groups.length + this.#pulled < GROUPS_AHEAD; this.#pulled++) {
      this.#supplier.pull();
    }
    while (isOpen() && this.#groups.length === 0) if (!this.#supplier.wait()) return;
  }

  /** Small batches share a vector. They never do across groups, whose timing varies. */
  #take(): Slice[] {
    const [batches] = this.#groups;
    const slices: Slice[] = [];
    let room = VECTOR_SIZE;
    do {
      const { rows, columns } = batches[this.#batch];
      const count = Math.min(room, rows - this.#row);
      slices.push({ columns, start: this.#row, count });
      room -= count;
      this.#row += count;
      if (this.#row < rows) return slices;
      this.#row = 0;
    } while (++this.#batch < batches.length && batches[this.#batch].rows <= room);
    if (this.#batch === batches.length) {
      this.#groups.shift();
      this.#batch = 0;
    }
    return slices;
  }
}

/** Gives a scan of a query, unless the query is closed. */
export type FindScan = (query: number, scan: number) => FedScan | undefined;

/** Registers `feed(query, scan)`, with the columns f0, f1, ... and `ready`. */
export function registerFeed(connection: duckdb.Connection, find: FindScan): void {
  const typeOf = (layout: Layout): duckdb.LogicalType =>
    duckdb.create_logical_type(duckdb.Type[layout]);
  const scanAt = ([query, number]: readonly number[]): FedScan => {
    const scan = find(query, number);
    if (!scan) throw new Error("The query was closed.");
    return scan;
  };
  const feed = duckdb.create_table_function();
  duckdb.table_function_set_name(feed, SCAN_FUNCTION);
  duckdb.table_function_add_parameter(feed, typeOf("INTEGER"));
  duckdb.table_function_add_parameter(feed, typeOf("INTEGER"));
  duckdb.table_function_set_bind(feed, (info) => {
    const address = [0, 1].map((index) => duckdb.get_int32(duckdb.bind_get_parameter(info, index)));
    const { layouts, rows } = scanAt(address);
    for (const [index, layout] of layouts.entries()) {
      duckdb.bind_add_result_column(info, `f${index}`, typeOf(layout));
    }
    duckdb.bind_add_result_column(info, "ready", typeOf("BOOLEAN"));
    duckdb.bind_set_cardinality(info, rows, false);
    duckdb.bind_set_bind_data(info, address);
  });
  // DuckDB may read one scan several times, and each time starts here.
  duckdb.table_function_set_init(feed, (info) => {
    duckdb.init_set_init_data(info, scanAt(duckdb.init_get_bind_data(info) as number[]).openFeed());
  });
  duckdb.table_function_set_function(feed, (info, chunk) => {
    duckdb.data_chunk_set_size(chunk, (duckdb.function_get_init_data(info) as Feed).fill(chunk));
  });
  duckdb.register_table_function(connection, feed);
}
