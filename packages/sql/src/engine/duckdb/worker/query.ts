import duckdb from "@duckdb/node-bindings";
import type { FromWorker, Layout, QueryText, RawBatch } from "../protocol.js";
import { Feed, type FeedOwner } from "./feed.js";
import { readChunk } from "./read-vectors.js";

/**
 * A running call into DuckDB occupies a thread of Node's pool until its sources deliver, and
 * those need the same pool to read files. So one thread is always left to them.
 */
let freeThreads = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1);
const waiting: (() => void)[] = [];

async function withThread<T>(call: () => Promise<T>): Promise<T> {
  if (freeThreads > 0) freeThreads--;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await call();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else freeThreads++;
  }
}

/** One query, on a connection of its own. It computes only when asked for rows. */
export class Query implements FeedOwner {
  readonly #id: number;
  readonly #text: QueryText;
  readonly #database: Promise<duckdb.Database>;
  readonly #send: (message: FromWorker) => void;
  readonly #feeds: Feed[] = [];
  #connection: duckdb.Connection | undefined;
  #statement: duckdb.PreparedStatement | undefined;
  #result: duckdb.Result | undefined;
  #work: Promise<void> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor(
    id: number,
    text: QueryText,
    database: Promise<duckdb.Database>,
    send: (message: FromWorker) => void,
  ) {
    this.#id = id;
    this.#text = text;
    this.#database = database;
    this.#send = send;
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  layouts(scan: number): readonly Layout[] {
    return this.#text.scans[scan];
  }

  openFeed(scan: number): Feed {
    const stream = this.#feeds.length;
    const feed = new Feed(this.layouts(scan), () => {
      this.#send({ kind: "pull", query: this.#id, stream, scan });
    });
    this.#feeds.push(feed);
    return feed;
  }

  receive(stream: number, batch: RawBatch | undefined): void {
    this.#feeds[stream].receive(batch);
  }

  fetch(): void {
    const query = this.#id;
    this.#work = withThread(() => this.#nextBatch()).then(
      (batch) => {
        this.#send({ kind: "rows", query, batch });
      },
      (error: unknown) => {
        this.#send({
          kind: "failed",
          query,
          message: error instanceof Error ? error.message : String(error),
        });
      },
    );
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#release());
  }

  async #nextBatch(): Promise<RawBatch | undefined> {
    if (this.isClosed) return undefined;
    this.#result ??= await this.#execute(this.#text.sql);
    const chunk = await duckdb.fetch_chunk(this.#result);
    if (chunk && duckdb.data_chunk_get_size(chunk) > 0) return readChunk(chunk, this.#text.output);
    if (duckdb.result_return_type(this.#result) !== duckdb.ResultType.INVALID) return undefined;
    // A failure in mid-stream looks like the end, and the bindings do not give its message.
    // Computing the same rows into a single one fails at the start, where they do.
    await this.#execute(`SELECT bit_xor(hash(COLUMNS(*))) FROM (${this.#text.sql})`);
    throw new Error("the engine stopped before the last row, and a second run did not show why.");
  }

  async #execute(sql: string): Promise<duckdb.Result> {
    this.#connection ??= await duckdb.connect(await this.#database);
    await duckdb.query(this.#connection, "SET max_expression_depth = 5000");
    const statement = await duckdb.prepare(this.#connection, sql);
    if (this.#statement) duckdb.destroy_prepare_sync(this.#statement);
    this.#statement = statement;
    for (let index = 1; index <= duckdb.nparams(statement); index++) {
      const value = this.#text.parameters[Number(duckdb.parameter_name(statement, index).slice(1))];
      duckdb.bind_value(
        statement,
        index,
        typeof value === "string" ? duckdb.create_varchar(value) : duckdb.create_blob(value),
      );
    }
    return duckdb.execute_prepared_streaming(statement);
  }

  async #release(): Promise<void> {
    // Repeated, because DuckDB forgets an interrupt when its next call starts.
    const interrupt = (): void => {
      if (this.#connection) duckdb.interrupt(this.#connection);
    };
    interrupt();
    const timer = setInterval(interrupt, 10);
    await this.#work;
    clearInterval(timer);
    const connection = this.#connection;
    if (!connection) return;
    // A new statement ends the old one's tasks. Disconnecting would wait for them on this
    // thread, which they may be waiting for in turn.
    await duckdb.query(connection, "SELECT 1");
    if (this.#statement) duckdb.destroy_prepare_sync(this.#statement);
    duckdb.disconnect_sync(connection);
  }
}
