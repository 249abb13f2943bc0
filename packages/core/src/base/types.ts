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

/**
 * One value outside a column: a boolean, a number (INT32, FLOAT, DOUBLE, DATE), a bigint
 * (INT64, TIMESTAMP) or bytes (TEXT, STRING, BLOB).
 */
export type Scalar = boolean | number | bigint | Uint8Array;

/** What a chunk holds. VECTOR is the shared time column of an aligned device. */
export type StoredType = DataType | "VECTOR" | "OBJECT";

export type ColumnCategory = "TAG" | "FIELD" | "ATTRIBUTE" | "TIME";

/** A type's position here is its id, in a file and in IoTDB's calls alike (TSDataType.java). */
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

/** A category's position here is its id (ColumnCategory.java). */
export const CATEGORIES: readonly ColumnCategory[] = ["TAG", "FIELD", "ATTRIBUTE", "TIME"];

/** Starts and ends every TsFile. */
export const MAGIC = "TsFile";
