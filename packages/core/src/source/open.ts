import { TsFileError } from "../errors.js";
import type { ByteSource } from "./byte-source.js";
import type { OpenSource } from "./input.js";

export const UNNAMED = "the given data";

/** Turns what is neither a path nor a URL into a byte source. Kinds are known by shape, not class. */
export function openInMemory(source: unknown): OpenSource {
  if (ArrayBuffer.isView(source)) {
    return fromBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  }
  if (isArrayBuffer(source)) return fromBytes(new Uint8Array(source));
  if (isBlob(source)) return fromBlob(source);
  if (isByteSource(source)) {
    return {
      name: source.name ?? "the byte source",
      byteLength: source.byteLength,
      slice: (start, end) => source.slice(start, end),
    };
  }
  throw new TsFileError(
    "INVALID_OPTION",
    "The source must be a path, a URL, a Uint8Array, a Blob, an object with `byteLength` and " +
      "`slice`, or an array of those.",
  );
}

function fromBytes(bytes: Uint8Array): OpenSource {
  return {
    name: UNNAMED,
    byteLength: bytes.length,
    slice: (start, end) => bytes.subarray(start, end),
  };
}

function fromBlob(blob: Blob & { name?: string }): OpenSource {
  return {
    name: blob.name ?? "the Blob",
    byteLength: blob.size,
    // Each read of a Blob is a message to another process.
    readCost: 16_384,
    slice: (start, end) => blob.slice(start, end).arrayBuffer(),
  };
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
