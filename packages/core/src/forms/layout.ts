import { TsFileError } from "../errors.js";
import type { DataType } from "../format/types.js";
import type { Device, Series } from "../metadata/model.js";
import type { TableForm } from "../options/read-options.js";

/** A table's columns, and where a file's devices and series go in it. Time comes first. */
export interface Layout {
  readonly form: TableForm;
  /** The table's name, in the table form. */
  readonly table: string | undefined;
  readonly columns: readonly LayoutColumn[];
  /** The position of the column that holds a series; undefined if it is not in the table. */
  columnOf(device: Device, series: Series): number | undefined;
}

export interface LayoutColumn {
  readonly name: string;
  readonly type: DataType;
  /** Present for a column that tells devices apart: a tag, a level or the device's name. */
  readonly labelOf?: (device: Device) => string | null;
}

export const TIME_COLUMN: LayoutColumn = { name: "time", type: "TIMESTAMP" };

export function checkUniqueNames(columns: readonly LayoutColumn[], file: string): void {
  const names = new Set<string>();
  for (const { name } of columns) {
    if (names.has(name)) {
      throw new TsFileError(
        "SCHEMA_CONFLICT",
        `${file}: two columns would be named ${name}. ` +
          "Choose another `form`, or leave one out with `measurements`.",
      );
    }
    names.add(name);
  }
}

/** Names sort by UTF-16 code unit, as in Java, and a null sorts first. */
export function compareNames(a: string | null, b: string | null): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  return a < b ? -1 : 1;
}
