// The worker thread that DuckDB calls back into. It imports neither Arrow nor core, to start fast.
import { join } from "node:path";
import {
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  workerData,
} from "node:worker_threads";
import { buffersOf, type DatabaseOptions, type ToWorker, type WorkerData } from "../protocol.js";
import { Database } from "./database.js";
import { type Channel, RunningQuery } from "./running-query.js";

/** A feed gives way this often, since DuckDB may have a call for another scan of the same query. */
const LONGEST_WAIT_MILLIS = 50;

const port = parentPort as MessagePort;
const { spillFolder, messageCount, hasShutDown } = workerData as WorkerData;
const queries = new Map<number, RunningQuery>();
const databases = new Map<string, Database>();
const closingDatabases = new Set<Promise<void>>();
let databaseCount = 0;
let shuttingDown: Promise<void> | undefined;

const channel: Channel = {
  send(message) {
    port.postMessage(message, message.kind === "rows" ? buffersOf(message.group.batches) : []);
  },

  wait(query) {
    const count = Atomics.load(messageCount, 0);
    const received = receiveMessageOnPort(port);
    if (received) {
      handle(received.message as ToWorker);
      return true;
    }
    if (closingDatabases.size > 0) return false;
    for (const other of queries.values()) if (other !== query && other.isBusy) return false;
    return Atomics.wait(messageCount, 0, count, LONGEST_WAIT_MILLIS) !== "timed-out";
  },

  block() {
    const count = Atomics.load(messageCount, 0);
    const received = receiveMessageOnPort(port);
    if (received) handle(received.message as ToWorker);
    else Atomics.wait(messageCount, 0, count);
  },
};

function databaseFor(options: DatabaseOptions): Database {
  const key = JSON.stringify(options);
  const database =
    databases.get(key) ??
    new Database(
      options,
      join(spillFolder, String(databaseCount++)),
      (query, scan) => queries.get(query)?.scan(scan),
      (query, callback, texts) => queries.get(query)?.call(callback, texts),
    );
  databases.set(key, database);
  return database;
}

async function fetchRows(id: number): Promise<void> {
  const query = queries.get(id);
  await query?.fetch();
  if (query?.hasEnded) await closeQuery(id);
}

async function closeQuery(id: number): Promise<void> {
  await queries.get(id)?.close();
  queries.delete(id);
}

function closeDatabases(isMeant: (options: DatabaseOptions) => boolean): void {
  for (const [key, database] of databases) {
    if (!isMeant(database.options)) continue;
    databases.delete(key);
    const own = [...queries].filter(([, query]) => query.database === database);
    const closing: Promise<void> = Promise.all(own.map(([id]) => closeQuery(id)))
      .then(() => database.close())
      .finally(() => closingDatabases.delete(closing));
    closingDatabases.add(closing);
  }
}

async function shutDown(): Promise<void> {
  closeDatabases(() => true);
  await Promise.allSettled(closingDatabases);
  Atomics.store(hasShutDown, 0, 1);
  Atomics.notify(hasShutDown, 0);
  port.close();
}

function handle(message: ToWorker): void {
  if (shuttingDown) return;
  switch (message.kind) {
    case "start":
      queries.set(message.query, new RunningQuery(message, databaseFor(message.database), channel));
      void fetchRows(message.query);
      break;
    case "fetch":
      void fetchRows(message.query);
      break;
    case "feed":
      queries.get(message.query)?.receive(message.scan, message.pass, message.group);
      break;
    case "results":
      queries.get(message.query)?.receiveResults(message.texts);
      break;
    case "close":
      void closeQuery(message.query);
      break;
    case "end session":
      closeDatabases(({ memoryLimit }) => memoryLimit?.session === message.session);
      break;
    case "shut down":
      shuttingDown ??= shutDown();
  }
}

port.on("message", handle);

// If this thread ended while DuckDB could still call back into it, the whole process would abort.
process.on("uncaughtException", (error) => {
  channel.send({ kind: "broken", error });
  shuttingDown ??= shutDown();
});
