import { TsFileError } from "../../base/errors.js";
import { splitPath } from "../../base/text/path.js";
import type { DataType } from "../../base/types.js";
import type { Warn } from "../../base/warnings.js";
import { TIME } from "../../columns/rows.js";
import { type Device, deviceName, type Series } from "../../tsfile/metadata/model.js";
import type { DataFile, Dataset } from "../files/dataset.js";
import type { TableForm } from "../read-options.js";

/** A table's columns, and where devices and series go in them. It is plain data. Time is first. */
export interface Layout {
  readonly form: TableForm;
  /** The table's name, in the table form. */
  readonly table: string | undefined;
  readonly columns: readonly LayoutColumn[];
  /** In the table form: every column that a file declares, in lower case, also one left out. */
  readonly declared?: readonly string[];
}

export interface LayoutColumn {
  readonly name: string;
  readonly type: DataType;
  /** Present for a label: a column that has one value for a whole device or file. */
  readonly label?: Label;
  /** In the wide form: the series that it holds. */
  readonly series?: readonly [device: string, measurement: string];
}

/** `position` counts the tags, the levels of a device's path, or the `key=value` folders. */
interface Label {
  readonly kind: "tag" | "level" | "device" | "partition";
  readonly position: number;
}

/** The position of the column that holds a series; undefined if it is not in the table. */
export type ColumnFinder = (device: Device, series: Series) => number | undefined;

export const TIME_COLUMN: LayoutColumn = { name: "time", type: "TIMESTAMP" };

export function isLabel({ label }: LayoutColumn): boolean {
  return label !== undefined;
}

export function labelText(
  { kind, position }: Label,
  device: Device,
  file: DataFile,
): string | null {
  switch (kind) {
    case "tag":
      return device.segments[position + 1] ?? null;
    case "level":
      return levelsOf(deviceName(device))[position];
    case "device":
      return deviceName(device);
    case "partition":
      return file.partitionValues[position];
  }
}

export function levelsOf(path: string): string[] {
  const nodes = splitPath(path);
  return nodes[0] === "root" ? nodes.slice(1) : nodes;
}

export function columnFinder(layout: Layout, source: string, warn: Warn): ColumnFinder {
  if (layout.form === "wide") {
    const byDevice = new Map<string, Map<string, number>>();
    layout.columns.forEach(({ series }, position) => {
      if (!series) return;
      const [device, measurement] = series;
      const ofDevice = byDevice.get(device) ?? new Map<string, number>();
      byDevice.set(device, ofDevice.set(measurement, position));
    });
    return (device, { name }) => byDevice.get(deviceName(device))?.get(name);
  }

  const fields = new Map<string, number>();
  layout.columns.forEach((column, position) => {
    if (position !== TIME && !isLabel(column)) fields.set(column.name, position);
  });
  if (layout.form !== "table") return (_, { name }) => fields.get(name);

  const declared = new Set(layout.declared);
  return (_, { name }) => {
    const column = fields.get(name) ?? fields.get(name.toLowerCase());
    if (column === undefined && !declared.has(name.toLowerCase())) {
      warn(
        "UNDECLARED_COLUMN",
        `${source}: values of ${name} are left out, since table ${layout.table ?? ""} has no such column.`,
      );
    }
    return column;
  };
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
  const added = partitions.map((column, position): LayoutColumn => ({
    ...column,
    label: { kind: "partition", position },
  }));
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
