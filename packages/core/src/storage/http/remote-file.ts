// Random access to a file on an HTTP server, by range requests whose replies are all checked.
import type { TsFileError } from "../../base/errors.js";
import type { StorageSettings } from "../access.js";
import type { OpenSource } from "../input.js";
import { fromBytes } from "../memory/source.js";
import { aliasOf, fileChanged, hashOf, isOldEnough } from "../stamps.js";
import { contentLength, contentRange } from "./exchange.js";
import { checkRange, download, type HttpFile, rangeHeader, refuseEncoded } from "./ranges.js";
import type { Hop } from "./redirects.js";
import { type HttpResponse, refusal, request } from "./request.js";
import type { ReplyHead } from "./transport.js";

/** The first request asks for this much, so that a small file needs no second one. */
const FIRST_BYTES = 64 * 1024;

/**
 * How many unwanted bytes are fetched to save a request. A round trip takes as long as far more,
 * but a lookup pays this a few dozen times and should still fetch a small part of the file.
 */
const READ_COST = { fraction: 1 / 1024, least: 8 * 1024, most: 256 * 1024 };

/**
 * Starts at the file's head and not at its end: the head is needed too, and a suffix range is
 * refused by some servers and costs a CORS preflight.
 */
export async function openRemoteFile(target: HttpFile): Promise<OpenSource> {
  const { url, name, settings } = target;
  const first = await request(url, {
    name,
    settings,
    headers: rangeHeader(0, FIRST_BYTES),
    bodyLimit: ({ status }) => (status === 206 ? FIRST_BYTES + 1 : Infinity),
  });
  // The file is empty, or the server will not cut a range down to the file's size.
  if (first.status === 416) return inMemory(target, await download(target));
  if (first.status === 200) {
    refuseEncoded(first, name);
    if (first.body.length > FIRST_BYTES) warnOfDownload(name, settings);
    return inMemory(target, first);
  }
  if (first.status !== 206) throw refusal(first, name);

  const range = checkRange(first, 0, FIRST_BYTES, name);
  const isWhole = !range && first.body.length < FIRST_BYTES;
  const size = isWhole ? first.body.length : (range?.total ?? (await askForSize(target)));
  if (size !== undefined) return new RemoteFile(target, first, size);
  warnOfDownload(name, settings, "does not tell the file's size");
  return inMemory(target, await download(target));
}

/** For when CORS hides Content-Range. It never hides Content-Length. */
async function askForSize({ url, name, settings }: HttpFile): Promise<number | undefined> {
  // With a Range header, a browser asks for no compression, which would change the length.
  const options = { name, settings, headers: { range: "bytes=0-" }, bodyLimit: () => 0 };
  const sizeIn = (reply: HttpResponse | undefined): number | undefined => {
    const size = reply && [200, 206].includes(reply.status) ? contentLength(reply) : undefined;
    return size !== undefined && size >= FIRST_BYTES ? size : undefined;
  };
  const head = request(url, { ...options, method: "HEAD", retry: false });
  return sizeIn(await head.catch(() => undefined)) ?? sizeIn(await request(url, options));
}

function inMemory(target: HttpFile, reply: HttpResponse): OpenSource {
  const { body } = reply;
  return {
    ...fromBytes(body, target.name),
    stamp: stampOf(reply, body.length),
    cacheKey: cacheKeyOf(target, reply, body.length),
  };
}

/** Only a strong ETag promises equal bytes, and only for the URL that a redirect led to. */
function cacheKeyOf(target: HttpFile, reply: HttpResponse, size: number): string | undefined {
  const tag = reply.header("ETag");
  if (!tag || tag.startsWith("W/")) return undefined;
  // Many servers make the ETag from the file's date, which counts only whole seconds.
  const changedAt = Date.parse(reply.header("Last-Modified") ?? "");
  const now = Date.parse(reply.header("Date") ?? "") || Date.now();
  if (!Number.isNaN(changedAt) && !isOldEnough(changedAt, now)) return undefined;
  const asked = JSON.stringify([target.url, reply.url, target.settings.access.headers]);
  return `${target.name} ${aliasOf(asked)} ${size} ${tag}`;
}

/** Without an ETag, a small file goes by its bytes, since a date counts only whole seconds. */
function stampOf(reply: HttpResponse, size: number): string | undefined {
  const tag = validatorOf(reply, "ETag");
  if (tag !== undefined) return `${size} tag ${tag}`;
  const date = validatorOf(reply, "Last-Modified");
  const goesByBytes = reply.body.length === size && (size <= FIRST_BYTES || date === undefined);
  if (goesByBytes) return `${size} hash ${hashOf(reply.body)}`;
  return date === undefined ? undefined : `${size} date ${date}`;
}

function validatorOf(reply: HttpResponse, header: string): string | undefined {
  return reply.header(header)?.replace(/^W\//, "");
}

function warnOfDownload(
  name: string,
  settings: StorageSettings,
  why = "ignores Range requests",
): void {
  settings.warn(
    "WHOLE_DOWNLOAD",
    `The server of ${name} ${why}, so the whole file is downloaded into memory.`,
  );
}

class RemoteFile implements OpenSource {
  readonly name: string;
  readonly byteLength: number;
  readonly stamp: string | undefined;
  readonly cacheKey: string | undefined;
  readonly readCost: number;
  private readonly target: HttpFile;
  /** Holds the file's first bytes, and the ETag and date of the version that is being read. */
  private readonly first: HttpResponse;
  /** Going straight to where redirects led saves round trips, and keeps to one mirror. */
  private shortcut: Hop;
  private whole: Promise<Uint8Array> | undefined;
  private closing = new AbortController();

  constructor(target: HttpFile, first: HttpResponse, size: number) {
    const { fraction, least, most } = READ_COST;
    this.name = target.name;
    this.byteLength = size;
    this.stamp = stampOf(first, size);
    this.cacheKey = cacheKeyOf(target, first, size);
    this.readCost = Math.min(Math.max(Math.ceil(size * fraction), least), most);
    this.target = target;
    this.first = first;
    this.shortcut = first.hop;
  }

  slice(start: number, end: number): Uint8Array | Promise<Uint8Array> {
    const { body } = this.first;
    return end <= body.length ? body.subarray(start, end) : this.fetchAll(start, end);
  }

  /** Drops the reads that were made ahead of a scan that has stopped. */
  close(): void {
    this.closing.abort();
    this.closing = new AbortController();
  }

  private async fetchAll(start: number, end: number): Promise<Uint8Array> {
    const { signal } = this.closing;
    let block = await this.fetchSome(start, end, signal);
    if (block.length === end - start) return block;
    const bytes = new Uint8Array(end - start);
    for (let filled = 0; ;) {
      bytes.set(block, filled);
      filled += block.length;
      if (filled === bytes.length) return bytes;
      block = await this.fetchSome(start + filled, end, signal);
    }
  }

  /** At least the first byte of the range. Some servers limit the size of a reply. */
  private async fetchSome(start: number, end: number, signal: AbortSignal): Promise<Uint8Array> {
    if (this.whole) return (await this.whole).subarray(start, end);
    // Where replies do not tell the size, asking for a byte past the end shows that it is right.
    const isSizeTold = contentRange(this.first)?.total !== undefined;
    const askedEnd = end === this.byteLength && !isSizeTold ? end + 1 : end;
    const reply = await this.requestRange(start, askedEnd, signal);
    if (reply.status === 416) throw this.changed("it has become shorter");
    if (reply.status !== 200 && reply.status !== 206) throw refusal(reply, this.name);
    this.checkVersion(reply);
    if (reply.status === 200) {
      this.whole ??= this.fetchWhole(signal);
      return (await this.whole).subarray(start, end);
    }
    checkRange(reply, start, askedEnd, this.name);
    if (reply.body.length > end - start) throw this.changed("it has become longer");
    return reply.body;
  }

  private async requestRange(
    start: number,
    end: number,
    signal: AbortSignal,
  ): Promise<HttpResponse> {
    const { url, name, settings } = this.target;
    const { shortcut } = this;
    const headers = rangeHeader(start, end);
    const bodyLimit = ({ status }: ReplyHead): number => (status === 206 ? end - start + 1 : 0);
    const options = { name, settings, signal, headers, bodyLimit };
    const reply = await request(url, { ...options, shortcut });
    if (![400, 401, 403, 404, 410].includes(reply.status)) return reply;

    // A redirect often leads to a signed URL that soon expires.
    const renewed = await request(url, options);
    if (renewed.status < 300) this.shortcut = renewed.hop;
    return renewed;
  }

  /** Some caches honour Range only now and then. All reads share the one download. */
  private async fetchWhole(signal: AbortSignal): Promise<Uint8Array> {
    warnOfDownload(this.name, this.target.settings);
    try {
      const reply = await download(this.target, signal);
      this.checkVersion(reply);
      this.checkSize(reply.body.length);
      return reply.body;
    } catch (error) {
      this.whole = undefined;
      throw error;
    }
  }

  private checkVersion(reply: HttpResponse): void {
    const total = contentRange(reply)?.total;
    if (total !== undefined) this.checkSize(total);
    // An ETag has the last word, since copies of one file can differ in their dates.
    for (const header of ["ETag", "Last-Modified"]) {
      const [before, now] = [this.first, reply].map((one) => validatorOf(one, header));
      if (before === undefined || now === undefined) continue;
      if (before !== now) throw this.changed(`its ${header} is no longer the same`);
      return;
    }
  }

  private checkSize(size: number): void {
    if (size === this.byteLength) return;
    throw this.changed(`it had ${this.byteLength} bytes and now has ${size}`);
  }

  private changed(sign: string): TsFileError {
    return fileChanged(this.name, "changed", sign);
  }
}
