import type { TimePrecision } from "../../base/time/units.js";
import type { DataType } from "../../base/types.js";
import type { Column } from "../../columns/column.js";
import type { TableSchema } from "../metadata/model.js";
import type { Encoding, WriteCompression } from "../types.js";

/** The choices that hold for every chunk of a file. */
export interface FileFormat {
  readonly version: 3 | 4;
  /** Tags and fields, without the time. Undefined for tree data. */
  readonly table: TableSchema | undefined;
  readonly aligned: boolean;
  readonly encodings: Readonly<Record<DataType, Encoding>>;
  readonly compression: WriteCompression;
  /** The unit of the times, if that is known. */
  readonly unit?: TimePrecision | undefined;
}

/** A table's name and the tags; or a tree path's nodes, with any backquotes. */
export type DevicePath = readonly (string | null)[];

export interface FieldColumn {
  readonly name: string;
  readonly type: DataType;
  /** Undefined if it holds only nulls. */
  readonly column: Column | undefined;
}

/** The rows `start` to `end` of some columns. */
export interface RowRange {
  /** Each is later than the one before it. */
  readonly times: Column;
  readonly start: number;
  readonly end: number;
}

/** Rows of one device. An aligned one has the same fields, in the same order, each time. */
export interface DeviceRows extends RowRange {
  readonly device: DevicePath;
  readonly fields: readonly FieldColumn[];
}
