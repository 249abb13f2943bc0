// One session of a Spark Connect server.
import { randomUUID } from "node:crypto";
import { createSecureContext } from "node:tls";
import { crc32 } from "node:zlib";
import * as grpc from "@grpc/grpc-js";

import { clusterError } from "./errors.js";
import { decode, encode } from "./messages.js";
import { resultOf, rowsOf, type Streams } from "./reattach.js";
import type { Remote } from "./remote.js";

const SERVICE = "/spark.connect.SparkConnectService/";
const BY_OPERATION = 3;
const SIMPLE_EXPLAIN = 1;
const RESUMABLE = [{ reattach: { isWanted: true } }];

/** For calls that start no job. */
const CALL_MS = 60_000;
const PARTING_MS = 10_000;

const CHANNEL = {
  "grpc.max_receive_message_length": -1,
  "grpc.max_metadata_size": 2 ** 20,
  // A server that vanishes during a long job would otherwise be awaited for ever.
  "grpc.keepalive_time_ms": 300_000,
  "grpc.use_local_subchannel_pool": 1,
};

const same = (bytes: Buffer): Buffer => bytes;

export class ConnectClient {
  readonly #remote: Remote;
  readonly #channel: grpc.Client;
  readonly #releases = new Set<Promise<unknown>>();
  #head: object;

  constructor(remote: Remote) {
    const { credentials } = grpc;
    // Node's own context, so that the same certificates are trusted as for HTTPS.
    const security = remote.usesTls
      ? credentials.createFromSecureContext(createSecureContext())
      : credentials.createInsecure();
    this.#remote = remote;
    this.#channel = new grpc.Client(remote.address, security, CHANNEL);
    this.#head = { sessionId: randomUUID(), user: { id: remote.userId } };
  }

  async configure(settings: ReadonlyMap<string, string>): Promise<void> {
    const pairs = Array.from(settings, ([key, value]) => ({ key, value }));
    const reply = await this.#ask("Config", { operation: { set: { pairs } } });
    // Without its own id, a restarted server would go on in a new session that lacks the settings.
    const { serverSessionId } = reply as { serverSessionId: string };
    if (serverSessionId) this.#head = { ...this.#head, serverSessionId };
  }

  async explain(sql: string): Promise<string> {
    const explain = { plan: { root: { sql: { text: sql } } }, mode: SIMPLE_EXPLAIN };
    return ((await this.#ask("AnalyzePlan", { explain })) as { explain: { text: string } }).explain
      .text;
  }

  /** On the wire, a stream of one message is a plain call. */
  async addArtifacts(files: ReadonlyMap<string, Uint8Array>): Promise<void> {
    const artifacts = Array.from(files, ([name, data]) => ({
      name,
      chunk: { data, crc: crc32(data) },
    }));
    const reply = await this.#ask("AddArtifacts", { batch: { artifacts } });
    if ((reply as { receipts: { isSound: boolean }[] }).receipts.every(({ isSound }) => isSound))
      return;
    throw clusterError(this.#remote, grpc.status.DATA_LOSS, ["Our files were damaged on the way."]);
  }

  /**
   * Each item is a whole Arrow stream. Aborting, or leaving early, interrupts the job. The server
   * drops a result that can be resumed once nobody has read it for minutes, so one that `mayPause`
   * comes in a single stream.
   */
  async *execute(plan: object, signal: AbortSignal, mayPause = false): AsyncGenerator<Uint8Array> {
    signal.throwIfAborted();
    const operationId = randomUUID();
    let call: grpc.ClientReadableStream<Buffer> | undefined;
    const open = (method: string, request: object): AsyncIterable<Buffer> =>
      (call = this.#stream(method, { operationId, ...request }));
    const options = mayPause ? [] : RESUMABLE;
    const streams: Streams = {
      start: () => open("ExecutePlan", { plan, client: this.#remote.userAgent, options }),
      resume: (lastReplyId) => open("ReattachExecute", { lastReplyId }),
    };
    let isComplete = false;
    const leave = (): void => {
      if (!call) return;
      call.cancel();
      call = undefined;
      const leaving: Promise<unknown> = this.#release(operationId, isComplete).then(() =>
        this.#releases.delete(leaving),
      );
      this.#releases.add(leaving);
    };

    signal.addEventListener("abort", leave);
    try {
      yield* mayPause ? rowsOf(streams.start(), signal) : resultOf(streams, signal);
      signal.throwIfAborted();
      isComplete = true;
    } catch (error) {
      signal.throwIfAborted();
      throw await this.#explained(error as grpc.ServiceError);
    } finally {
      signal.removeEventListener("abort", leave);
      leave();
    }
  }

  /** Never fails: a server that is gone has nothing left to free. */
  async close(): Promise<void> {
    await Promise.all(this.#releases);
    await this.#call("ReleaseSession", {}, PARTING_MS).catch(() => undefined);
    this.#channel.close();
  }

  /** Never fails: after some minutes the server frees an operation that nobody reads. */
  async #release(operationId: string, isComplete: boolean): Promise<void> {
    const tell = (method: string, request: object): Promise<unknown> =>
      this.#call(method, { operationId, ...request }, PARTING_MS).catch(() => undefined);
    if (!isComplete) await tell("Interrupt", { kind: BY_OPERATION });
    await tell("ReleaseExecute", { all: {} });
  }

  #stream(method: string, request: object): grpc.ClientReadableStream<Buffer> {
    const bytes = encode(method, { ...this.#head, ...request });
    const call = this.#channel.makeServerStreamRequest(
      SERVICE + method,
      same,
      same,
      bytes,
      this.#metadata(),
    );
    // A cancelled call fails when nobody reads it any more.
    return call.on("error", () => undefined);
  }

  #ask(method: string, request: object): Promise<unknown> {
    return this.#call(method, request, CALL_MS).catch(async (error: unknown) => {
      throw await this.#explained(error as grpc.ServiceError);
    });
  }

  #call(method: string, request: object, millis: number): Promise<unknown> {
    const bytes = encode(method, { ...this.#head, ...request });
    const options = { deadline: Date.now() + millis };
    return new Promise((resolve, reject) => {
      this.#channel.makeUnaryRequest(
        SERVICE + method,
        same,
        same,
        bytes,
        this.#metadata(),
        options,
        (error, reply) => {
          if (error || !reply) reject(error ?? new Error("There was no reply."));
          else resolve(decode(`${method}Reply`, reply));
        },
      );
    });
  }

  /** The status has only the start of the message, and the server keeps the rest. */
  async #explained({
    code,
    details,
    message,
    metadata,
  }: Partial<grpc.ServiceError>): Promise<Error> {
    const status = metadata?.get("grpc-status-details-bin").at(0) as Buffer | undefined;
    const found = status && (decode("Status", status) as Status);
    const errorId = found?.details.at(0)?.info?.metadata.errorId;
    const reply =
      errorId &&
      (await this.#call("FetchErrorDetails", { errorId }, PARTING_MS).catch(() => undefined));
    const { failures = [] } = (reply || {}) as { failures?: { message: string }[] };
    const messages =
      failures.length > 0 ? failures.map((one) => one.message) : [details ?? message ?? ""];
    return clusterError(this.#remote, code, messages);
  }

  #metadata(): grpc.Metadata {
    const metadata = new grpc.Metadata();
    for (const [name, value] of this.#remote.headers) metadata.set(name, value);
    return metadata;
  }
}

interface Status {
  readonly details: { info?: { metadata: { errorId?: string } } }[];
}
