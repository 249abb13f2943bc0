import duckdb from "@duckdb/node-bindings";
import type { DatabaseOptions } from "../protocol.js";
import { type Ask, registerCallback } from "./callback.js";
import { type FindScan, registerFeed } from "./feed.js";

/**
 * Timestamps to and from what a zone's clocks show. Of a time that the clocks repeat, Java takes
 * the first and DuckDB the second, so the offset of the day before is tried first.
 */
const ZONE_MACROS = `
  CREATE MACRO shifted(seconds, x) AS (x) + to_seconds(seconds);
  CREATE MACRO to_zone(name, x) AS timezone(name, make_timestamptz(epoch_us(x)));
  CREATE MACRO later_from_zone(name, x) AS make_timestamp(epoch_us(timezone(name, CAST(x AS TIMESTAMP))));
  CREATE MACRO earlier_from_zone(name, x) AS later_from_zone(name, (x) - INTERVAL 24 HOURS) + INTERVAL 24 HOURS;
  CREATE MACRO from_zone(name, x) AS CASE
    WHEN to_zone(name, earlier_from_zone(name, x)) = (x) THEN earlier_from_zone(name, x)
    ELSE later_from_zone(name, x) END`;

const MOST_IDLE_CONNECTIONS = 4;

/** Part of a limit is kept for the batches on their way in and out, which DuckDB does not count. */
const MOST_RESERVED_BYTES = 64 << 20;

/** One instance of DuckDB, with its own threads and its own limit of memory. */
export class Database {
  readonly options: DatabaseOptions;
  readonly #opening: Promise<duckdb.Database>;
  readonly #idle: duckdb.Connection[] = [];

  constructor(options: DatabaseOptions, spillFolder: string, findScan: FindScan, ask: Ask) {
    this.options = options;
    this.#opening = open(options, spillFolder, findScan, ask);
    // A failure to open is reported by the queries that ask for a connection.
    this.#opening.catch(() => undefined);
  }

  async connect(): Promise<duckdb.Connection> {
    const idle = this.#idle.pop();
    if (idle) return idle;
    const connection = await duckdb.connect(await this.#opening);
    await duckdb.query(connection, "SET max_expression_depth = 5000");
    return connection;
  }

  /** Takes back a connection on which nothing is running. */
  release(connection: duckdb.Connection): void {
    if (this.#idle.length < MOST_IDLE_CONNECTIONS) this.#idle.push(connection);
    else duckdb.disconnect_sync(connection);
  }

  /** Its queries must be closed first. */
  async close(): Promise<void> {
    const database = await this.#opening.catch(() => undefined);
    for (const connection of this.#idle.splice(0)) duckdb.disconnect_sync(connection);
    if (database) duckdb.close_sync(database);
  }
}

async function open(
  { threads, memoryLimit }: DatabaseOptions,
  spillFolder: string,
  findScan: FindScan,
  ask: Ask,
): Promise<duckdb.Database> {
  const config = duckdb.create_config();
  duckdb.set_config(config, "threads", String(threads));
  // DuckDB's own default is four fifths of the machine's or the container's memory.
  if (memoryLimit) {
    const reserve = Math.min(Math.floor(memoryLimit.bytes / 8), MOST_RESERVED_BYTES);
    duckdb.set_config(config, "memory_limit", `${memoryLimit.bytes - reserve}B`);
  }
  duckdb.set_config(config, "temp_directory", spillFolder);
  duckdb.set_config(config, "autoinstall_known_extensions", "false");
  duckdb.set_config(config, "autoload_known_extensions", "false");
  const database = await duckdb.open(":memory:", config);
  const connection = await duckdb.connect(database);
  await duckdb.query(connection, `SET enable_external_access = false; ${ZONE_MACROS}`);
  registerFeed(connection, findScan);
  registerCallback(connection, ask);
  duckdb.disconnect_sync(connection);
  return database;
}
