// The calling thread's side of the bridge. DuckDB runs in a worker, which gets the first rows of
// each scan with the query, and asks for the rest.
import { setMaxListeners } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { TsFileError } from "@tsfile-js/core";
import { unlessAborted } from "@tsfile-js/core/internal/waiting";
import type { RecordBatch, Schema } from "apache-arrow";
import type { Relation } from "../../plan/resolved.js";
import type { Action } from "../engine.js";
import type { Answerer } from "./callbacks.js";
import { gainsFromThreads } from "./choose-threads.js";
import { queryError } from "./errors.js";
import { generateSql } from "./generate-sql.js";
import {
  type BatchGroup,
  buffersOf,
  type DatabaseOptions,
  type FromWorker,
  type ToWorker,
  type WorkerData,
} from "./protocol.js";
import { toRecordBatch } from "./raw-batches.js";
import { ScanInputs, withWaits } from "./scan-inputs.js";

const SHUTDOWN_MILLIS = 5_000;

/** A thread that spills needs about this much memory of its own. */
const BYTES_PER_THREAD = 256 << 20;

/** Given as the reason, since making the default one would slow a small query. */
const ENDED = new TsFileError("ABORTED", "The query has ended.");

/** What the calling thread keeps of a query that the worker has been given. */
interface QueryHandle {
  readonly inputs: ScanInputs;
  readonly answerers: readonly Answerer[];
  readonly database: DatabaseOptions;
  /** Fires when the query is over, with the reason if it failed. */
  readonly ending: AbortController;
  deliver?: (group: BatchGroup) => void;
}

/** All the sessions of a thread share one worker. Each is known to it by a number. */
export class DuckDB {
  static #shared: DuckDB | undefined;
  readonly #queries = new Map<number, QueryHandle>();
  readonly #messageCount = new Int32Array(new SharedArrayBuffer(4));
  readonly #cores = availableParallelism();
  #worker: Worker | undefined;
  #users = 0;
  #waiting = 0;
  #nextQuery = 0;

  static acquire(): DuckDB {
    DuckDB.#shared ??= new DuckDB();
    DuckDB.#shared.#users++;
    return DuckDB.#shared;
  }

  async release(session: number): Promise<void> {
    this.#send({ kind: "end session", session });
    if (--this.#users > 0) return;
    DuckDB.#shared = undefined;
    const worker = this.#worker;
    if (!worker) return;
    worker.ref();
    this.#waiting++;
    this.#send({ kind: "shut down" });
    await new Promise((resolve) => worker.once("exit", resolve));
  }

  async *run(
    relation: Relation,
    schema: Schema,
    action: Action,
    session: number,
  ): AsyncGenerator<RecordBatch> {
    action.signal.throwIfAborted();
    const id = this.#nextQuery++;
    const { text, scans, answerers } = generateSql(relation, id, action.zone);
    const ending = new AbortController();
    setMaxListeners(0, ending.signal);
    action.signal.addEventListener("abort", () => {
      ending.abort(action.signal.reason);
    });
    ending.signal.addEventListener("abort", () => {
      if (this.#queries.delete(id)) this.#send({ kind: "close", query: id });
    });
    try {
      // The worker loads DuckDB while the sources are read.
      this.#worker ??= this.#startWorker();
      const inputs = new ScanInputs(scans, ending.signal);
      const starts = await this.#keepingAlive(inputs.start());
      ending.signal.throwIfAborted();
      const database = this.#databaseFor(action, session, gainsFromThreads(relation, starts));
      const handle: QueryHandle = { inputs, answerers, database, ending };
      this.#worker ??= this.#startWorker();
      this.#queries.set(id, handle);
      const sql = withWaits(text.sql, starts);
      this.#send(
        { kind: "start", query: id, text: { ...text, sql }, scans: starts, database },
        buffersOf(starts.flatMap(({ head }) => head?.batches ?? [])),
      );
      while (true) {
        const answer = new Promise<BatchGroup>((resolve) => (handle.deliver = resolve));
        const { batches, isLast } = await this.#keepingAlive(unlessAborted(answer, ending.signal));
        if (isLast) this.#queries.delete(id);
        for (const batch of batches) {
          ending.signal.throwIfAborted();
          yield toRecordBatch(batch, schema);
        }
        if (isLast) return;
        this.#send({ kind: "fetch", query: id });
      }
    } finally {
      ending.abort(ENDED);
    }
  }

  #databaseFor(action: Action, session: number, isParallel: boolean): DatabaseOptions {
    const threads = isParallel ? Math.min(action.threads ?? Infinity, this.#cores) : 1;
    const bytes = action.memoryLimit;
    if (bytes === undefined) return { threads };
    // A session's queries that run at once must be in one database, to share one limit.
    for (const { database } of this.#queries.values()) {
      const limit = database.memoryLimit;
      if (limit?.session === session && limit.bytes === bytes) return database;
    }
    const affordable = Math.max(1, Math.floor(bytes / BYTES_PER_THREAD));
    return { threads: Math.min(threads, affordable), memoryLimit: { session, bytes } };
  }

  /** The worker keeps Node alive only while someone waits for rows. */
  async #keepingAlive<Result>(work: Promise<Result>): Promise<Result> {
    if (this.#waiting++ === 0) this.#worker?.ref();
    try {
      return await work;
    } finally {
      if (--this.#waiting === 0) this.#worker?.unref();
    }
  }

  #startWorker(): Worker {
    // The folder is made and removed here, so that a worker that dies leaves nothing behind.
    const spillFolder = mkdtempSync(join(tmpdir(), "tsfile-sql-"));
    const hasShutDown = new Int32Array(new SharedArrayBuffer(4));
    const workerData: WorkerData = { spillFolder, messageCount: this.#messageCount, hasShutDown };
    // The host's flags, such as --input-type or a loader, are not meant for this file.
    const worker = new Worker(new URL("./worker/main.js", import.meta.url), {
      execArgv: [],
      workerData,
    });
    const removeFolder = (): void => {
      rmSync(spillFolder, { recursive: true, force: true });
    };
    // Node would hang on exit if one of DuckDB's threads still waited for a callback.
    const beforeProcessEnds = (): void => {
      this.#send({ kind: "shut down" });
      Atomics.wait(hasShutDown, 0, 0, SHUTDOWN_MILLIS);
      removeFolder();
    };
    worker.on("message", (message: FromWorker) => {
      if (message.kind === "broken") this.#abandon(worker, message.error);
      else this.#receive(message);
    });
    worker.on("error", (error) => {
      this.#abandon(worker, error);
    });
    worker.on("exit", () => {
      process.off("exit", beforeProcessEnds);
      this.#abandon(worker);
      removeFolder();
    });
    process.on("exit", beforeProcessEnds);
    if (this.#waiting === 0) worker.unref();
    return worker;
  }

  /** Fails the worker's queries. The next query starts another worker. */
  #abandon(worker: Worker, cause?: Error): void {
    if (this.#worker !== worker) return;
    this.#worker = undefined;
    const message = `The SQL engine stopped (${cause?.message ?? "its thread ended"}). Run the query again.`;
    for (const { ending } of this.#queries.values()) {
      ending.abort(new TsFileError("QUERY_FAILED", message, { cause }));
    }
  }

  #receive(message: Exclude<FromWorker, { kind: "broken" }>): void {
    const handle = this.#queries.get(message.query);
    if (!handle) return;
    if (message.kind === "rows") handle.deliver?.(message.group);
    else if (message.kind === "failed") handle.ending.abort(queryError(message.message));
    else if (message.kind === "call") this.#answer(handle, message);
    else void this.#feed(handle, message);
  }

  #answer(handle: QueryHandle, call: Extract<FromWorker, { kind: "call" }>): void {
    try {
      const texts = handle.answerers[call.callback](call.texts);
      this.#send({ kind: "results", query: call.query, texts });
    } catch (error) {
      handle.ending.abort(error);
    }
  }

  async #feed(handle: QueryHandle, pull: Extract<FromWorker, { kind: "pull" }>): Promise<void> {
    try {
      const group = await handle.inputs.next(pull.scan, pull.pass);
      this.#send({ ...pull, kind: "feed", group }, buffersOf(group.batches));
    } catch (error) {
      // The source's own error is what the user gets.
      handle.ending.abort(error);
    }
  }

  #send(message: ToWorker, transfer: ArrayBuffer[] = []): void {
    this.#worker?.postMessage(message, transfer);
    // A worker that waits for a source does not run its event loop, so it is woken here.
    Atomics.add(this.#messageCount, 0, 1);
    Atomics.notify(this.#messageCount, 0);
  }
}
