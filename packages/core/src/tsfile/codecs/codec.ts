import type { DataType } from "../../base/types.js";
import type { Encoding, FormatVersion, Statistics } from "../types.js";

/** All that decides how a run of values is laid out. */
export interface ValueFormat {
  readonly type: DataType;
  readonly encoding: Encoding;
  readonly version: FormatVersion;
}

/**
 * Decodes exactly `count` values (at least one) from the workspace bytes `start` to `end` into a
 * new workspace block, and returns its address. Bad data throws a `DataFault`.
 *
 * Fixed-width values come out little-endian, a BOOLEAN as one byte of 0 or 1, a DATE as yyyymmdd.
 * Text and blobs come out as `count + 1` int32 offsets, starting at 0, followed at once by the
 * bytes. `statistics` describe these values, and tell apart layouts that share an encoding's id.
 */
export type Decoder = (start: number, end: number, count: number, statistics: Statistics) => number;

export type Decompressor =
  /** Fills a new workspace block with exactly `size` bytes, and returns its address. */
  | { readonly kind: "kernel"; inflate(stored: Uint8Array, size: number): number }
  /** These return exactly `size` bytes of their own. */
  | { readonly kind: "library"; inflate(stored: Uint8Array, size: number): Uint8Array }
  | { readonly kind: "stream"; inflate(stored: Uint8Array, size: number): Promise<Uint8Array> };
