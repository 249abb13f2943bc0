import type { DataType, Encoding } from "../format/types.js";
import type { TableSchema } from "../metadata/model.js";
import type { WriteCompression } from "../options/write-options.js";

/** What holds for a whole file. */
export interface FileFormat {
  readonly version: 3 | 4;
  /** Tags and fields, without the time. Undefined for tree data. */
  readonly table: TableSchema | undefined;
  readonly aligned: boolean;
  readonly encodings: Readonly<Record<DataType, Encoding>>;
  readonly compression: WriteCompression;
}

/** Rows laid out as in a `Column`, but the arrays may be views and a null row may hold anything. */
export interface Cells {
  readonly type: DataType;
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
  readonly valid: Uint8Array | undefined;
}

/** The rows `start` to `end` of some columns, all of one device. */
export interface DeviceRows {
  /** A table's name and the tags; or a tree path's nodes, with any backquotes. */
  readonly device: readonly (string | null)[];
  /** Each is later than the one before it. */
  readonly times: BigInt64Array;
  /** A device has the same fields, in the same order, each time. */
  readonly fields: readonly { readonly name: string; readonly cells: Cells }[];
  readonly start: number;
  readonly end: number;
}
