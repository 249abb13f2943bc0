import { TsFileError } from "../../base/errors.js";
import type { DataType } from "../../base/types.js";
import type { Device, Series } from "../../tsfile/metadata/model.js";
import type { Dataset } from "../files/dataset.js";
import type { TableForm } from "../read-options.js";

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
  /** Present for a column that a `key=value` directory adds: its position among those. */
  readonly partition?: number;
}

export const TIME_COLUMN: LayoutColumn = { name: "time", type: "TIMESTAMP" };

export function isLabel({ labelOf, partition }: LayoutColumn): boolean {
  return labelOf !== undefined || partition !== undefined;
}

export function hasDictionary(column: LayoutColumn): boolean {
  return isLabel(column) && column.type === "STRING";
}

export function withPartitions(layout: Layout, { name, partitions }: Dataset): Layout {
  if (partitions.length === 0) return layout;
  const clash = partitions.find((added) => layout.columns.some((own) => own.name === added.name));
  if (clash) {
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `${name}: ${clash.name} is both a column of the files and the key of a directory. ` +
        "Read the directories through a glob, which adds no columns.",
    );
  }
  const added = partitions.map((column, partition) => ({ ...column, partition }));
  return { ...layout, columns: [...layout.columns, ...added] };
}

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
