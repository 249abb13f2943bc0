import { TsFileError } from "../../base/errors.js";
import { oncePer } from "../../base/once-per.js";
import type { ByteSource } from "../byte-source.js";
import type { OpenSource } from "../input.js";
import { fileChanged } from "../stamps.js";

export const UNNAMED = "the given data";

/** Opens what is neither a path nor a URL. `instanceof` would fail for objects of another realm. */
export function openInMemory(source: unknown): OpenSource {
  if (ArrayBuffer.isView(source)) {
    return fromBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  }
  if (isArrayBuffer(source)) return fromBytes(new Uint8Array(source));
  if (isBlob(source)) return fromBlob(source);
  if (isByteSource(source)) return fromByteSource(source);
  throw new TsFileError(
    "INVALID_OPTION",
    "The source must be a path, a URL, a Uint8Array, a Blob, an object with `byteLength` and " +
      "`slice`, or an array of those.",
  );
}

export function fromBytes(bytes: Uint8Array, name = UNNAMED): OpenSource {
  return {
    name,
    byteLength: bytes.length,
    slice: (start, end) => bytes.subarray(start, end),
    readNow(start, end, into) {
      const range = bytes.subarray(start, end);
      into.set(range);
      return range.length;
    },
  };
}

/** A Blob never changes. One that stands for a file on disk refuses to be read once that has. */
function fromBlob(blob: Blob & { name?: string }): OpenSource {
  const name = blob.name ?? "the Blob";
  const explain = (error: unknown): never => {
    const isStale = error instanceof Error && error.name === "NotReadableError";
    if (!isStale) throw error;
    const message = `${name} changed after it was chosen, or may no longer be read. Choose it again.`;
    throw new TsFileError("IO_ERROR", message, { cause: error });
  };
  return {
    name,
    byteLength: blob.size,
    stamp: stampOfBlob(blob),
    // Each read of a Blob is a message to another process.
    readCost: 16_384,
    slice: (start, end) => blob.slice(start, end).arrayBuffer().catch(explain),
  };
}

let blobCount = 0;

/** Two files can agree in name, size and date, so each Blob counts as a version of its own. */
const stampOfBlob = oncePer<Blob, string>(() => `blob ${++blobCount}`);

function fromByteSource(source: ByteSource): OpenSource {
  const { byteLength } = source;
  const name = source.name ?? "the byte source";
  const stamp = typeof source.stamp === "string" ? source.stamp : undefined;
  const checkedSlice = async (start: number, end: number): Promise<Uint8Array | ArrayBuffer> => {
    const bytes = await source.slice(start, end);
    if (source.stamp !== stamp) throw fileChanged(name);
    return bytes;
  };
  const slice = stamp === undefined ? source.slice.bind(source) : checkedSlice;
  return { name, byteLength, stamp, slice };
}

function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return Object.prototype.toString.call(value).endsWith("ArrayBuffer]");
}

function isBlob(value: unknown): value is Blob {
  const blob = value as Partial<Blob> | null | undefined;
  return typeof blob?.size === "number" && typeof blob.arrayBuffer === "function";
}

function isByteSource(value: unknown): value is ByteSource {
  const source = value as Partial<ByteSource> | null | undefined;
  const size = source?.byteLength ?? -1;
  return Number.isSafeInteger(size) && size >= 0 && typeof source?.slice === "function";
}
