/** The format versions that share chunks, pages and an index tree. */
export type FormatVersion = 2 | 3 | 4;

/** The type of a column's values. */
export type DataType =
  | "BOOLEAN"
  | "INT32"
  | "INT64"
  | "FLOAT"
  | "DOUBLE"
  | "TEXT"
  | "TIMESTAMP"
  | "DATE"
  | "BLOB"
  | "STRING";

/** What a chunk holds. VECTOR is the shared time column of an aligned device. */
export type StoredType = DataType | "VECTOR" | "OBJECT";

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

export type ColumnCategory = "TAG" | "FIELD" | "ATTRIBUTE" | "TIME";

// In each list, the position of a name is its id in the file.

export const STORED_TYPES: readonly (StoredType | undefined)[] = [
  "BOOLEAN",
  "INT32",
  "INT64",
  "FLOAT",
  "DOUBLE",
  "TEXT",
  "VECTOR",
  undefined,
  "TIMESTAMP",
  "DATE",
  "BLOB",
  "STRING",
  "OBJECT",
];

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

export const CATEGORIES: readonly ColumnCategory[] = ["TAG", "FIELD", "ATTRIBUTE", "TIME"];

/** Bytes per value in memory; 0 for types whose values vary in length. */
export function widthOf(type: DataType): 0 | 1 | 4 | 8 {
  switch (type) {
    case "BOOLEAN":
      return 1;
    case "INT32":
    case "FLOAT":
    case "DATE":
      return 4;
    case "INT64":
    case "DOUBLE":
    case "TIMESTAMP":
      return 8;
    default:
      return 0;
  }
}

export const MIN_TIME = -(2n ** 63n);
export const MAX_TIME = 2n ** 63n - 1n;

/** Times from `start` to `end`, both included. */
export interface TimeRange {
  readonly start: bigint;
  readonly end: bigint;
}

/** The unit of a file's times, which the file does not record. */
export type TimePrecision = "ms" | "us" | "ns";

/**
 * One value outside a column: a boolean, a number (INT32, FLOAT, DOUBLE, DATE), a bigint
 * (INT64, TIMESTAMP) or bytes (TEXT, STRING, BLOB).
 */
export type Scalar = boolean | number | bigint | Uint8Array;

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
