import duckdb from "@duckdb/node-bindings";
import {
  type BatchGroup,
  type FromWorker,
  GROUP_BYTES,
  type QueryText,
  type RawBatch,
  type ScanStart,
  sizeOf,
  type StartMessage,
} from "../protocol.js";
import type { Database } from "./database.js";
import { type FedScan, Feed } from "./feed.js";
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

/** How a query talks to the calling thread. */
export interface Channel {
  send(message: FromWorker): void;
  /** Sleeps until a message has been handled. Gives false if other work needs this thread. */
  wait(query: RunningQuery): boolean;
  /** Sleeps until a message has come, whatever else needs this thread. */
  block(): void;
}

/** One query, on a connection of its own. It computes only when asked for rows. */
export class RunningQuery {
  readonly database: Database;
  readonly #id: number;
  readonly #text: QueryText;
  readonly #channel: Channel;
  readonly #scans: ScanStart[];
  /** The passes over each scan. */
  readonly #feeds: Feed[][];
  readonly #results: (readonly string[])[] = [];
  #connection: duckdb.Connection | undefined;
  #statement: duckdb.PreparedStatement | undefined;
  #result: duckdb.Result | undefined;
  #work: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #hasEnded = false;

  constructor({ query, text, scans }: StartMessage, database: Database, channel: Channel) {
    this.database = database;
    this.#id = query;
    this.#text = text;
    this.#channel = channel;
    this.#scans = [...scans];
    this.#feeds = scans.map(() => []);
  }

  /** Whether a call into DuckDB is under way, whose outcome this thread must be free to take. */
  get isBusy(): boolean {
    return this.#work !== undefined || this.#closing !== undefined;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  scan(number: number): FedScan | undefined {
    if (this.#closing) return undefined;
    return {
      layouts: this.#text.scans[number],
      rows: this.#scans[number].rows,
      openFeed: () => this.#openFeed(number),
    };
  }

  receive(scan: number, pass: number, group: BatchGroup): void {
    this.#feeds[scan][pass].receive(group);
  }

  /** The results of a user's function, unless the query is closed first. */
  call(callback: number, texts: readonly string[]): readonly string[] | undefined {
    this.#channel.send({ kind: "call", query: this.#id, callback, texts });
    while (this.#results.length === 0 && !this.#closing) this.#channel.block();
    return this.#results.pop();
  }

  receiveResults(texts: readonly string[]): void {
    this.#results.push(texts);
  }

  /** Sends the next rows, or the reason why there are none. */
  fetch(): Promise<void> {
    const query = this.#id;
    const finish = (message: FromWorker): void => {
      this.#work = undefined;
      this.#channel.send(message);
    };
    this.#work = withThread(() => this.#nextGroup()).then(
      (group) => {
        finish({ kind: "rows", query, group });
      },
      (error: unknown) => {
        const message = error instanceof Error ? error.message : String(error);
        finish({ kind: "failed", query, message });
      },
    );
    return this.#work;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#release());
  }

  #openFeed(scan: number): Feed {
    const pass = this.#feeds[scan].length;
    const feed = new Feed(this.#text.scans[scan], {
      pull: () => {
        this.#channel.send({ kind: "pull", query: this.#id, scan, pass });
      },
      wait: () => this.#channel.wait(this),
    });
    this.#feeds[scan].push(feed);
    const { head, rows } = this.#scans[scan];
    if (head) feed.receive(head);
    // A whole scan serves every pass. Of a longer one, the next pass reads the source anew.
    if (!head?.isLast) this.#scans[scan] = { rows };
    return feed;
  }

  async #nextGroup(): Promise<BatchGroup> {
    if (this.#closing) throw new Error("The query was closed.");
    const result = (this.#result ??= await this.#execute(this.#text.sql));
    const batches: RawBatch[] = [];
    for (let size = 0; size < GROUP_BYTES;) {
      const chunk = await duckdb.fetch_chunk(result);
      if (!chunk || duckdb.data_chunk_get_size(chunk) === 0) {
        if (duckdb.result_return_type(result) === duckdb.ResultType.INVALID)
          await this.#findError();
        this.#hasEnded = true;
        break;
      }
      const batch = readChunk(chunk, this.#text.output);
      batches.push(batch);
      size += sizeOf(batch);
    }
    return { batches, isLast: this.#hasEnded };
  }

  /**
   * A failure in mid-stream looks like the end, and the bindings do not give its message.
   * Computing the same rows into a single one fails at the start, where they do.
   */
  async #findError(): Promise<never> {
    if (!this.#closing)
      await this.#execute(`SELECT bit_xor(hash(COLUMNS(*))) FROM (${this.#text.sql})`);
    throw new Error(
      "the engine stopped before the last row, and a second run did not show why. " +
        "If memory ran out, raise the setting tsfile.memoryLimit.",
    );
  }

  async #execute(sql: string): Promise<duckdb.Result> {
    this.#connection ??= await this.database.connect();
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
    for (const feed of this.#feeds.flat()) feed.close();
    this.#scans.length = 0;
    if (this.#work) await this.#interrupt();
    const connection = this.#connection;
    if (!connection) return;
    // A new statement ends the old one's tasks. Disconnecting would wait for them on this
    // thread, which they may be waiting for in turn.
    if (!this.#hasEnded) await duckdb.query(connection, "SELECT 1");
    if (this.#statement) duckdb.destroy_prepare_sync(this.#statement);
    this.#result = undefined;
    this.database.release(connection);
  }

  /** The interrupt is repeated, because DuckDB forgets it when its next call starts. */
  async #interrupt(): Promise<void> {
    const interrupt = (): void => {
      if (this.#connection) duckdb.interrupt(this.#connection);
    };
    interrupt();
    const timer = setInterval(interrupt, 10);
    await this.#work;
    clearInterval(timer);
  }
}
