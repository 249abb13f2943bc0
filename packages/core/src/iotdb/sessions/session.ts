// IoTDB's calls. The numbers are the field ids of its client.thrift.
import { DataFault } from "../../base/errors.js";
import type { TimePrecision } from "../../base/time/units.js";
import { clientClosed, IoTDBError } from "../errors.js";
import type { ClientSettings } from "../options.js";
import type { EncodedTablet } from "../rows/write-tablet.js";
import type { Connection, Wait } from "../wire/connection.js";
import type { Arguments, Struct } from "../wire/thrift.js";
import { checkStatus, LOGIN } from "./status.js";

/** Some of a result's rows. */
export interface Page {
  readonly blocks: readonly Uint8Array[];
  readonly hasMore: boolean;
}

/** The answer to a statement. One that is no query has no columns. */
export interface Cursor extends Page {
  readonly sql: string;
  readonly queryId: bigint | undefined;
  /** When it was sent, as by `Date.now`. */
  readonly started: number;
  readonly names: readonly string[];
  readonly types: readonly string[];
  /** Where each column is in a block. -1 is the block's own time column. */
  readonly positions: readonly number[];
}

const PROTOCOL_V3 = 2;
const FETCH_ROWS = 32_768;
/**
 * The time limit that we ask for, since the server's default would end any scan after a minute. The
 * option `timeout` limits its silence instead.
 */
const QUERY_MS = 7 * 24 * 3_600_000;
/** Nodes of a cluster may disagree with us on how long a query has run. */
const QUERY_MARGIN_MS = 3_600_000;

/** A login on one connection. */
export class Session {
  readonly connection: Connection;
  precision: TimePrecision = "ms";
  /** A USE statement changes it. */
  database: string | undefined;
  readonly #username: string;
  #id = 0n;
  #statementId = 0n;

  constructor(connection: Connection, username: string, database: string | undefined) {
    this.connection = connection;
    this.#username = username;
    this.database = database;
  }

  /** Shows that IoTDB is at the other end. It needs no login, and so sends no password. */
  async ping(wait: Wait): Promise<void> {
    this.precision = await this.connection.call("getProperties", {}, wait, (reply) => {
      const unit = reply.struct(0).text(3);
      if (unit === "ms" || unit === "us" || unit === "ns") return unit;
      throw new DataFault(`it names the unknown unit of time ${String(unit)}`);
    });
  }

  async logIn({ password }: ClientSettings, wait: Wait): Promise<void> {
    const config = new Map(Object.entries({ version: "V_1_0", sql_dialect: "table" }));
    if (this.database !== undefined) config.set("db", this.database);
    const request = { 1: PROTOCOL_V3, 2: "UTC", 3: this.#username, 4: password, 5: config };
    this.#id = await this.#call("openSession", request, LOGIN, wait, (reply) => reply.int64(3));
    this.#statementId = await this.connection.call(
      "requestStatementId",
      { 1: this.#id },
      wait,
      (reply) => reply.int64(0),
    );
  }

  execute(sql: string, wait: Wait): Promise<Cursor> {
    const started = Date.now();
    const request = {
      1: this.#id,
      2: sql,
      3: this.#statementId,
      4: FETCH_ROWS,
      5: BigInt(QUERY_MS),
    };
    return this.#call("executeStatementV2", request, sql, wait, (reply) => {
      this.database = reply.text(15) ?? this.database;
      // Later servers take a session out of a database that it drops, so it cannot be lent again.
      if (reply.text(4) === "dropDB") this.connection.end(clientClosed());
      const [names, types] = [reply.texts(3), reply.texts(6)];
      if (types.length !== names.length) throw new DataFault("its columns lack their types");
      const isQuery = names.length > 0;
      const positions = isQuery ? reply.numbers(17) : [];
      if (isQuery && (reply.flag(16) !== true || positions.length !== names.length)) {
        const message = `IoTDB at ${this.connection.server} did not answer in the table model, which needs version 2.`;
        throw new IoTDBError("PROTOCOL", message);
      }
      const queryId = isQuery ? reply.int64(2) : undefined;
      const hasMore = isQuery && reply.flag(14) === true;
      const blocks = reply.binaries(13);
      return { sql, queryId, started, names, types, positions, blocks, hasMore };
    });
  }

  fetch({ sql, queryId = 0n, started }: Cursor, wait: Wait): Promise<Page> {
    const request = {
      ...{ 1: this.#id, 2: sql, 3: FETCH_ROWS, 4: queryId },
      ...{ 5: true, 6: BigInt(QUERY_MS), 7: this.#statementId },
    };
    return this.#call("fetchResultsV2", request, sql, wait, (reply) => {
      this.#checkAge(started);
      // A query that the server has dropped seems to end well, but lacks even an empty list of blocks.
      if (reply.has(6)) return { blocks: reply.binaries(6), hasMore: reply.flag(7) === true };
      const message = `IoTDB at ${this.connection.server} dropped the query before its last row. Run it again.`;
      throw new IoTDBError("SERVER_ERROR", message);
    });
  }

  async closeQuery({ sql, queryId }: Cursor, wait: Wait): Promise<void> {
    if (queryId === undefined) return;
    await this.#command(
      "closeOperation",
      { 1: this.#id, 2: queryId, 3: this.#statementId },
      sql,
      wait,
    );
  }

  insert(table: string, tablet: EncodedTablet, wait: Wait): Promise<void> {
    const { names, values, times, types, rows, categories } = tablet;
    const request = {
      ...{ 1: this.#id, 2: table, 3: names, 4: values, 5: times, 6: types, 7: rows },
      ...{ 8: true, 9: true, 10: categories },
    };
    return this.#command("insertTablet", request, `INSERT INTO ${table}`, wait);
  }

  /** At its time limit the server drops the rows that it holds, and may then report a good end. */
  #checkAge(started: number): void {
    if (Date.now() - started < QUERY_MS - QUERY_MARGIN_MS) return;
    throw new IoTDBError(
      "TIMEOUT",
      `A query of IoTDB at ${this.connection.server} has been open for a week, after which the ` +
        "server ends it. Read the rows in several queries.",
    );
  }

  /** A call whose result is only a status. */
  #command(method: string, request: Arguments, statement: string, wait: Wait): Promise<void> {
    return this.connection.call(method, { 1: request }, wait, (reply) => {
      this.#check(reply.struct(0), statement);
    });
  }

  #call<Result>(
    method: string,
    request: Arguments,
    statement: string,
    wait: Wait,
    read: (result: Struct) => Result,
  ): Promise<Result> {
    return this.connection.call(method, { 1: request }, wait, (reply) => {
      this.#check(reply.struct(0).struct(1), statement);
      return read(reply.struct(0));
    });
  }

  #check(status: Struct, statement: string): void {
    checkStatus(status, { server: this.connection.server, username: this.#username, statement });
  }
}
