import type { TimeRange } from "../base/time/ranges.js";
import type { Scalar, StoredType } from "../base/types.js";

/** The format versions that share chunks, pages and an index tree. */
export type FormatVersion = 2 | 3 | 4;

export type Encoding =
  | "PLAIN"
  | "DICTIONARY"
  | "RLE"
  | "DIFF"
  | "TS_2DIFF"
  | "BITMAP"
  | "GORILLA_V1"
  | "REGULAR"
  | "GORILLA"
  | "ZIGZAG"
  | "FREQ"
  | "CHIMP"
  | "SPRINTZ"
  | "RLBE"
  | "CAMEL"
  | "ALP";

export type Compression =
  "UNCOMPRESSED" | "SNAPPY" | "GZIP" | "LZO" | "SDT" | "PAA" | "PLA" | "LZ4" | "ZSTD" | "LZMA2";

// In each list, the position of a name is its id in the file (TSEncoding.java,
// CompressionType.java).

export const ENCODINGS: readonly Encoding[] = [
  "PLAIN",
  "DICTIONARY",
  "RLE",
  "DIFF",
  "TS_2DIFF",
  "BITMAP",
  "GORILLA_V1",
  "REGULAR",
  "GORILLA",
  "ZIGZAG",
  "FREQ",
  "CHIMP",
  "SPRINTZ",
  "RLBE",
  "CAMEL",
  "ALP",
];

export const COMPRESSIONS: readonly Compression[] = [
  "UNCOMPRESSED",
  "SNAPPY",
  "GZIP",
  "LZO",
  "SDT",
  "PAA",
  "PLA",
  "LZ4",
  "ZSTD",
  "LZMA2",
];

/** What statistics say about values, as stored: a DATE is yyyymmdd. Each type has only some. */
export interface ValueSummary {
  readonly min?: Scalar;
  readonly max?: Scalar;
  readonly first?: Scalar;
  readonly last?: Scalar;
  readonly sum?: number | bigint;
}

/** The statistics of a series, a chunk or a page. `count` leaves out nulls. */
export interface Statistics extends TimeRange {
  readonly count: number;
  /** Parsed when asked for, since most scans need only the count and the times. */
  values(): ValueSummary;
}

export type WriteEncoding =
  "PLAIN" | "DICTIONARY" | "RLE" | "TS_2DIFF" | "GORILLA" | "ZIGZAG" | "CHIMP";

export type WriteCompression = "UNCOMPRESSED" | "SNAPPY" | "GZIP" | "LZ4" | "ZSTD";

export interface ChunkHeader {
  readonly role: SeriesRole;
  /** A lone page has no statistics of its own. */
  readonly isSinglePage: boolean;
  readonly type: StoredType;
  readonly compression: Compression;
  readonly encoding: Encoding;
  /** Where the pages lie in the file. */
  readonly start: number;
  readonly end: number;
}

export interface Page {
  /** Where the body lies in the file. */
  readonly start: number;
  readonly end: number;
  /** The body's size once decompressed. 0 marks a value page whose rows are all null. */
  readonly size: number;
  readonly statistics: Statistics;
}

/** A plain series has its own times. An aligned device has one time series, and value series. */
export type SeriesRole = "plain" | "time" | "value";
