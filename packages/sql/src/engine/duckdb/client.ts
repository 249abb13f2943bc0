// The calling thread's side of the bridge. Sources are read here, where the user's objects live;
// DuckDB runs in a worker, which asks for each batch.
import { setMaxListeners } from "node:events";
import { Worker } from "node:worker_threads";
import { TsFileError } from "@tsfile-js/core";
import type { Zone } from "@tsfile-js/core/internal/time";
import type { RecordBatch, Schema } from "apache-arrow";
import type { Relation, Scan } from "../../plan/resolved.js";
import { unlessAborted } from "../abort.js";
import { ScanReader } from "../scan-reader.js";
import { queryError } from "./errors.js";
import { generateSql } from "./generate-sql.js";
import { buffersOf, type FromWorker, type RawBatch, type ToWorker } from "./protocol.js";
import { BatchPacker, toRecordBatch } from "./raw-batches.js";

const SHUTDOWN_MILLIS = 5_000;

interface Stream {
  readonly reader: ScanReader;
  readonly packer: BatchPacker;
  /** Pulls are answered one after another. */
  last: Promise<void>;
}

interface Query {
  readonly scans: readonly Scan[];
  readonly streams: Map<number, Stream>;
  /** Fires when the query is over, with the reason if it failed. */
  readonly ending: AbortController;
  deliver?: (batch: RawBatch | undefined) => void;
}

/** DuckDB holds nothing of a session, so all the sessions of a thread share one. */
export class DuckDB {
  static #shared: DuckDB | undefined;
  readonly #queries = new Map<number, Query>();
  #worker: Worker | undefined;
  #shutDown: Int32Array | undefined;
  #users = 0;
  #waiting = 0;
  #nextQuery = 0;

  static acquire(): DuckDB {
    DuckDB.#shared ??= new DuckDB();
    DuckDB.#shared.#users++;
    return DuckDB.#shared;
  }

  async release(): Promise<void> {
    if (--this.#users > 0) return;
    DuckDB.#shared = undefined;
    const worker = this.#worker;
    if (!worker) return;
    worker.ref();
    this.#waiting++;
    this.#askToShutDown();
    await new Promise((resolve) => worker.once("exit", resolve));
  }

  async *run(
    relation: Relation,
    schema: Schema,
    zone: Zone,
    outer: AbortSignal,
  ): AsyncGenerator<RecordBatch> {
    outer.throwIfAborted();
    const id = this.#nextQuery++;
    const { text, scans } = generateSql(relation, id, zone);
    const query: Query = { scans, streams: new Map(), ending: new AbortController() };
    const { signal } = query.ending;
    setMaxListeners(0, signal);
    outer.addEventListener("abort", () => {
      query.ending.abort(outer.reason);
    });
    signal.addEventListener("abort", () => {
      this.#queries.delete(id);
      this.#send({ kind: "close", query: id });
    });
    this.#worker ??= this.#startWorker();
    this.#queries.set(id, query);
    this.#send({ kind: "start", query: id, text });
    try {
      for (let batch = await this.#fetch(id, query); batch; batch = await this.#fetch(id, query)) {
        yield toRecordBatch(batch, schema);
      }
    } finally {
      query.ending.abort();
    }
  }

  /** The worker keeps Node alive only while someone waits for rows. */
  async #fetch(id: number, query: Query): Promise<RawBatch | undefined> {
    const answer = new Promise<RawBatch | undefined>((resolve) => (query.deliver = resolve));
    this.#send({ kind: "fetch", query: id });
    if (this.#waiting++ === 0) this.#worker?.ref();
    try {
      return await unlessAborted(answer, query.ending.signal);
    } finally {
      if (--this.#waiting === 0) this.#worker?.unref();
    }
  }

  #startWorker(): Worker {
    // The host's flags, such as --input-type or a loader, are not meant for this file.
    const worker = new Worker(new URL("./worker/main.js", import.meta.url), { execArgv: [] });
    let cause: Error | undefined;
    worker.on("message", (message: FromWorker) => {
      this.#receive(message);
    });
    worker.on("error", (error) => (cause = error));
    worker.on("exit", () => {
      process.off("exit", this.#beforeProcessEnds);
      this.#worker = undefined;
      const message = `The SQL engine stopped: ${cause?.message ?? "its thread ended"}`;
      for (const query of this.#queries.values()) {
        query.ending.abort(new TsFileError("QUERY_FAILED", message, { cause }));
      }
    });
    process.on("exit", this.#beforeProcessEnds);
    return worker;
  }

  /** Node would hang on exit if one of DuckDB's threads still waited for a callback. */
  readonly #beforeProcessEnds = (): void => {
    Atomics.wait(this.#askToShutDown(), 0, 0, SHUTDOWN_MILLIS);
  };

  #askToShutDown(): Int32Array {
    this.#shutDown ??= new Int32Array(new SharedArrayBuffer(4));
    this.#send({ kind: "shut down", done: this.#shutDown });
    return this.#shutDown;
  }

  #receive(message: FromWorker): void {
    const query = this.#queries.get(message.query);
    if (!query) return;
    if (message.kind === "rows") query.deliver?.(message.batch);
    else if (message.kind === "failed") query.ending.abort(queryError(message.message));
    else void this.#feed(query, message);
  }

  async #feed(query: Query, pull: Extract<FromWorker, { kind: "pull" }>): Promise<void> {
    try {
      const stream = query.streams.get(pull.stream) ?? {
        reader: new ScanReader(query.scans[pull.scan], query.ending.signal),
        packer: new BatchPacker(query.scans[pull.scan].source.givesBuffers),
        last: Promise.resolve(),
      };
      query.streams.set(pull.stream, stream);
      stream.last = stream.last.then(async () => {
        const next = await stream.reader.next();
        const batch = next && stream.packer.pack(next);
        this.#send(
          { kind: "feed", query: pull.query, stream: pull.stream, batch },
          buffersOf(batch),
        );
      });
      await stream.last;
    } catch (error) {
      // The source's own error is what the user gets.
      query.ending.abort(error);
    }
  }

  #send(message: ToWorker, transfer: ArrayBuffer[] = []): void {
    this.#worker?.postMessage(message, transfer);
  }
}
