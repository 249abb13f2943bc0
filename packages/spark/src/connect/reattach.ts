// The replies of one operation, over as many streams as it takes. The server ends each stream after
// two minutes or 1 GiB, and keeps its last 10 MiB for a client whose connection breaks.
import { setTimeout as sleep } from "node:timers/promises";
import { type ServiceError, status } from "@grpc/grpc-js";
import { decode } from "./messages.js";

/** Each opens a stream of replies. */
export interface Streams {
  start(): AsyncIterable<Uint8Array>;
  /** From the reply after this one, or else from the first. */
  resume(lastReplyId: string | undefined): AsyncIterable<Uint8Array>;
}

interface Reply {
  readonly replyId: string;
  readonly rows: { readonly arrow: Uint8Array } | null;
  readonly complete: object | null;
}

/** Before each try in a row that follows a failure. */
const PAUSES_MS = [50, 200, 800, 3200, 6400, 9600];

/** Each item is a whole Arrow stream, and comes once. It throws gRPC's own errors. */
export async function* resultOf(streams: Streams, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  let lastReplyId: string | undefined;
  let isStarted = false;
  let failures = 0;
  while (true) {
    signal.throwIfAborted();
    const stream = isStarted ? streams.resume(lastReplyId) : streams.start();
    isStarted = true;
    try {
      for await (const bytes of stream) {
        signal.throwIfAborted();
        const { replyId, rows, complete } = decode("ExecutePlanReply", bytes) as Reply;
        [lastReplyId, failures] = [replyId, 0];
        if (rows) yield rows.arrow;
        if (complete) return;
      }
    } catch (error) {
      signal.throwIfAborted();
      const failure = error as Partial<ServiceError>;
      const hasNotArrived = lastReplyId === undefined && isUnknown(failure);
      if (!(hasNotArrived || isBroken(failure)) || failures === PAUSES_MS.length) throw error;
      isStarted = !hasNotArrived;
      await sleep(PAUSES_MS[failures++], undefined, { signal });
    }
  }
}

/** For an operation that cannot be resumed, whose only stream ends with it. */
export async function* rowsOf(
  stream: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for await (const bytes of stream) {
    signal.throwIfAborted();
    const { rows } = decode("ExecutePlanReply", bytes) as Reply;
    if (rows) yield rows.arrow;
  }
}

function isUnknown({ details = "" }: Partial<ServiceError>): boolean {
  return details.startsWith("[INVALID_HANDLE.OPERATION_NOT_FOUND]");
}

/** Whether the stream has failed, and not the query. A proxy may reset it in several ways. */
function isBroken({ code, details = "" }: Partial<ServiceError>): boolean {
  if (code === status.UNAVAILABLE || code === status.CANCELLED) return true;
  return (
    code === status.INTERNAL &&
    /^(Received RST_STREAM|\[INVALID_CURSOR\.DISCONNECTED)/.test(details)
  );
}
