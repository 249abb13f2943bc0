// One request and its whole reply, given up when the server falls silent.
import { allocate } from "#platform";
import { sendHttp } from "#storage/http";
import { inTurn, onAbort, watchSilence } from "../../base/waiting.js";
import {
  brokenReply,
  type Incoming,
  NetworkFault,
  type Outgoing,
  type ReplyHead,
} from "./transport.js";

export interface Reply extends ReplyHead {
  readonly body: Uint8Array;
}

export interface Exchange extends Omit<Outgoing, "onSent"> {
  readonly timeout: number;
  /** The most to read of a successful reply's body. The rest is dropped. */
  readonly bodyLimit: ((head: ReplyHead) => number) | undefined;
}

export interface ContentRange {
  readonly start: number;
  readonly end: number;
  /** Undefined if the server does not know it. */
  readonly total: number | undefined;
}

const ERROR_BODY_BYTES = 256 * 1024;

/** A declared length is believed up to here. Beyond, memory grows with the bytes that arrive. */
const TRUSTED_LENGTH = 16 * 1024 * 1024;

export function exchange(message: Exchange): Promise<Reply> {
  return inTurn(message.url.origin, message.signal, async () => {
    const controller = new AbortController();
    const abort = (): void => {
      controller.abort();
    };
    const stopWatching = onAbort(message.signal, abort);
    const silence = watchSilence(message.timeout, abort);
    try {
      const incoming = await sendHttp({
        ...message,
        signal: controller.signal,
        onSent: silence.reset,
      });
      silence.reset();
      const isSuccess = incoming.status >= 200 && incoming.status < 300;
      const limit = isSuccess ? (message.bodyLimit?.(incoming) ?? Infinity) : ERROR_BODY_BYTES;
      const body = await readBody(incoming, limit, silence.reset);
      // A body without a declared length seems to end well when its connection is closed.
      controller.signal.throwIfAborted();
      if (message.method !== "HEAD" && body.length < Math.min(rangeLength(incoming), limit)) {
        throw brokenReply();
      }
      const { status, url } = incoming;
      return { status, url, header: (name) => incoming.header(name), body };
    } catch (error) {
      if (!controller.signal.aborted || message.signal.aborted) throw error;
      const reason = `${message.url.host} sent nothing for ${message.timeout} ms`;
      throw new NetworkFault("silent", reason, "Check the server, or raise `timeout`.");
    } finally {
      silence.stop();
      stopWatching();
    }
  });
}

/** Undefined if the header is missing, hidden or malformed. */
export function contentRange(head: ReplyHead): ContentRange | undefined {
  const match = /^bytes[ =](\d+)-(\d+)\/(\d+|\*)$/i.exec(head.header("content-range") ?? "");
  if (!match) return undefined;
  const start = Number(match[1]);
  const end = Number(match[2]) + 1;
  const total = match[3] === "*" ? undefined : Number(match[3]);
  const isSound = start < end && end <= (total ?? end) && Number.isSafeInteger(total ?? end);
  return isSound ? { start, end, total } : undefined;
}

export function contentLength(head: ReplyHead): number | undefined {
  const text = head.header("content-length") ?? "";
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

function rangeLength(head: ReplyHead): number {
  const range = head.status === 206 ? contentRange(head) : undefined;
  return range ? range.end - range.start : 0;
}

async function readBody(incoming: Incoming, limit: number, heard: () => void): Promise<Uint8Array> {
  const expected = Math.min(contentLength(incoming) ?? Infinity, limit);
  let bytes: Uint8Array = new Uint8Array(0);
  let length = 0;
  await incoming.read((block) => {
    heard();
    const kept = block.length > limit - length ? block.subarray(0, limit - length) : block;
    const needed = length + kept.length;
    if (needed > bytes.length) {
      const isKnown = expected >= needed && expected < Infinity;
      const size = isKnown ? Math.min(expected, Math.max(TRUSTED_LENGTH, 2 * needed)) : 2 * needed;
      const larger = reserve(size);
      larger.set(bytes.subarray(0, length));
      bytes = larger;
    }
    bytes.set(kept, length);
    length = needed;
    return kept === block;
  });
  return bytes.subarray(0, length);
}

function reserve(size: number): Uint8Array {
  try {
    return allocate(size);
  } catch {
    const wayOut = "Download the file, or use a server that honours Range requests.";
    throw new NetworkFault("lasting", "the reply does not fit in memory", wayOut);
  }
}
