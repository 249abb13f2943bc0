import { type RecordBatch, type Schema, Table } from "apache-arrow";
import { checkName } from "../base/options/checks.js";
import type { TimePrecision } from "../base/time/units.js";
import type { WriteData } from "../columns/arrow/from-batches.js";
import { IoTDBError } from "./errors.js";
import { sendTablets, untilAborted, withCount } from "./insert.js";
import {
  type CallOptions,
  checkCallOptions,
  checkQueryOptions,
  type ConnectOptions,
  type QueryOptions,
  resolveConnectOptions,
} from "./options.js";
import { quoteName } from "./quote.js";
import { tabletsOf } from "./rows/from-batches.js";
import { columnsOf, type TableColumn, toTableSchema } from "./rows/table-schema.js";
import { batchesOf } from "./rows/to-batches.js";
import { Pool } from "./sessions/pool.js";
import type { Session } from "./sessions/session.js";

/** Logs in to the first server that answers. */
export async function connectIoTDB(options: ConnectOptions = {}): Promise<IoTDBClient> {
  const pool = new Pool(resolveConnectOptions(options));
  const database = options.database?.toLowerCase();
  try {
    const session = await pool.take(database, options.signal);
    pool.giveBack(session);
    return new IoTDBClient(pool, session.precision, database);
  } catch (error) {
    await pool.close();
    throw error;
  }
}

/** A client for IoTDB's tables. Calls may overlap, and each finds a server that answers. */
export class IoTDBClient {
  /** The unit of the server's times. */
  readonly timePrecision: TimePrecision;
  readonly #pool: Pool;
  #database: string | undefined;

  /** Use `connectIoTDB`. */
  constructor(pool: Pool, timePrecision: TimePrecision, database: string | undefined) {
    this.#pool = pool;
    this.timePrecision = timePrecision;
    this.#database = database;
  }

  /** Runs a statement in IoTDB's SQL, and drops its rows if it has any. */
  async execute(sql: string, options: CallOptions = {}): Promise<void> {
    checkCallOptions(options);
    await this.#pool.use(this.#database, options.signal, async (session) => {
      const batches = this.#run(session, sql, options);
      while (!(await batches.next()).done);
    });
  }

  /** A query's whole result. */
  async query(sql: string, options: QueryOptions = {}): Promise<Table> {
    checkQueryOptions(options);
    return this.#pool.use(this.#database, options.signal, async (session) => {
      const batches: RecordBatch[] = [];
      for await (const batch of this.#run(session, sql, options)) batches.push(batch);
      return new Table(batches[0].schema, batches);
    });
  }

  /** Streams a query's result as at least one batch. Leaving the loop early frees the query. */
  async *scan(
    sql: string,
    options: QueryOptions = {},
  ): AsyncGenerator<RecordBatch, void, undefined> {
    checkQueryOptions(options);
    const session = await this.#pool.take(this.#database, options.signal);
    try {
      yield* this.#run(session, sql, options);
    } finally {
      this.#pool.giveBack(session);
    }
  }

  /** A table's columns. Each field's metadata has its `category` and its `tsfile.type`. */
  async describe(table: string, options: QueryOptions = {}): Promise<Schema> {
    const columns = await this.#columnsOf(table, options);
    return toTableSchema(columns, {
      timeAs: options.timeAs ?? "long",
      timePrecision: this.timePrecision,
    });
  }

  /** Adds rows to a table that exists, matching columns by name. A failure has `rowsStored`. */
  async insert(
    table: string,
    data: WriteData,
    options: CallOptions = {},
  ): Promise<{ rows: number }> {
    checkCallOptions(options);
    const { signal } = options;
    const database = this.#database;
    const columns = await this.#columnsOf(table, options).catch((error: unknown) => {
      throw error instanceof IoTDBError ? withCount(error, 0) : error;
    });
    const wait = { timeout: this.#pool.settings.timeout, signal };
    const tablets = untilAborted(tabletsOf(data, columns, this.timePrecision), signal);
    const rows = await sendTablets(table, tablets, (request) =>
      this.#pool.use(database, signal, (session) => request(session, wait)),
    );
    return { rows };
  }

  /** Ends every connection. Calls that are under way fail. */
  close(): Promise<void> {
    return this.#pool.close();
  }

  async #columnsOf(table: string, options: QueryOptions): Promise<TableColumn[]> {
    checkName(table, "table");
    return columnsOf(await this.query(`DESC ${quoteName(table)}`, options));
  }

  async *#run(session: Session, sql: string, options: QueryOptions): AsyncGenerator<RecordBatch> {
    checkName(sql, "sql");
    if (/^\s*set\s+sql_dialect\b/i.test(sql)) {
      throw new IoTDBError("INVALID_SQL", "This client speaks only the table dialect.");
    }
    const { signal, timeAs = "long" } = options;
    const wait = { timeout: this.#pool.settings.timeout, signal };
    const before = session.database;
    const cursor = await session.execute(sql, wait);
    if (session.database !== before) this.#database = session.database;
    yield* batchesOf(session, cursor, timeAs, wait);
  }
}
