// Asking for a file's bytes, and making sure that a reply holds those and no others.
import { TsFileError } from "../../base/errors.js";
import type { StorageSettings } from "../access.js";
import { type ContentRange, contentRange } from "./exchange.js";
import { type HttpResponse, refusal, request } from "./request.js";

export interface HttpFile {
  readonly url: string;
  /** The URL without its secrets. */
  readonly name: string;
  readonly settings: StorageSettings;
}

export function rangeHeader(start: number, end: number): Record<string, string> {
  return { range: `bytes=${start}-${end - 1}` };
}

/** The whole file in one reply. */
export async function download(target: HttpFile, signal?: AbortSignal): Promise<HttpResponse> {
  const { url, name, settings } = target;
  const reply = await request(url, { name, settings, signal });
  if (reply.status !== 200) throw refusal(reply, name);
  refuseEncoded(reply, name);
  return reply;
}

/**
 * Checks that a 206 reply holds the range or a first part of it. Returns its Content-Range, if
 * shown.
 */
export function checkRange(
  reply: HttpResponse,
  start: number,
  end: number,
  name: string,
): ContentRange | undefined {
  refuseEncoded(reply, name);
  const range = contentRange(reply);
  const { length } = reply.body;
  let answer: string;
  if (!range && reply.header("content-range") !== undefined) {
    answer = "a malformed Content-Range";
  } else if (range && (range.start !== start || range.end > end)) {
    answer = `the Content-Range ${range.start}-${range.end - 1}`;
  } else if (length === 0 || length > (range?.end ?? end) - start) {
    answer = length === 0 ? "no bytes" : "too many bytes";
  } else {
    return range;
  }
  throw new TsFileError(
    "IO_ERROR",
    `Cannot read ${name}: asked for bytes ${start}-${end - 1}, the server answered with ` +
      `${answer}. Mend the server or its proxy, or download the file.`,
  );
}

/** The ranges of a compressed reply count other bytes than the file's. */
export function refuseEncoded(reply: HttpResponse, name: string): void {
  const encoding = /gzip|deflate|compress|zstd|\bbr\b/i.exec(
    reply.header("content-encoding") ?? "",
  );
  if (!encoding) return;
  throw new TsFileError(
    "IO_ERROR",
    `Cannot read ${name}: the server sends it with the Content-Encoding ${encoding[0]}, though ` +
      "none was asked for. Serve the file as it is, or download and unpack it.",
  );
}
