// The worker thread that DuckDB calls back into. It imports neither Arrow nor core, to start fast.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parentPort } from "node:worker_threads";
import duckdb from "@duckdb/node-bindings";
import { buffersOf, type FromWorker, type ToWorker } from "../protocol.js";
import { registerFeed } from "./feed.js";
import { Query } from "./query.js";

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

const queries = new Map<number, Query>();
const spillFolder = mkdtempSync(join(tmpdir(), "tsfile-sql-"));
const database = open();
let closing: Promise<void> | undefined;

async function open(): Promise<duckdb.Database> {
  const config = duckdb.create_config();
  duckdb.set_config(config, "temp_directory", spillFolder);
  duckdb.set_config(config, "autoinstall_known_extensions", "false");
  duckdb.set_config(config, "autoload_known_extensions", "false");
  const opened = await duckdb.open(":memory:", config);
  const connection = await duckdb.connect(opened);
  await duckdb.query(connection, `SET enable_external_access = false; ${ZONE_MACROS}`);
  registerFeed(connection, (id) => queries.get(id));
  duckdb.disconnect_sync(connection);
  return opened;
}

function send(message: FromWorker): void {
  parentPort?.postMessage(message, message.kind === "rows" ? buffersOf(message.batch) : []);
}

async function close(id: number): Promise<void> {
  await queries.get(id)?.close();
  queries.delete(id);
}

async function shutDown(done: Int32Array): Promise<void> {
  try {
    await Promise.all([...queries.keys()].map(close));
    duckdb.close_sync(await database);
  } finally {
    rmSync(spillFolder, { recursive: true, force: true });
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
    parentPort?.close();
  }
}

parentPort?.on("message", (message: ToWorker) => {
  switch (message.kind) {
    case "start":
      queries.set(message.query, new Query(message.query, message.text, database, send));
      break;
    case "fetch":
      queries.get(message.query)?.fetch();
      break;
    case "feed":
      queries.get(message.query)?.receive(message.stream, message.batch);
      break;
    case "close":
      void close(message.query);
      break;
    case "shut down":
      closing ??= shutDown(message.done);
  }
});
