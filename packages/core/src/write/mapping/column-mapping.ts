// Says where each column of the data goes in the file: to the time, a device's name or a field.
import type { Schema } from "apache-arrow";
import { TsFileError } from "../../base/errors.js";
import { suggest } from "../../base/text/suggest.js";
import type { DataType } from "../../base/types.js";
import type { ReadOptions, TableForm } from "../../read/read-options.js";
import type { DevicePath } from "../../tsfile/encode/chunk-group.js";
import type { TableSchema } from "../../tsfile/metadata/model.js";

/** Columns are known by their positions in the data. */
export interface ColumnMapping {
  readonly form: TableForm;
  readonly table: TableSchema | undefined;
  readonly time: number;
  /** The columns that tell devices apart: a table's tags, or those that make up a tree's paths. */
  readonly labels: readonly number[];
  readonly fields: readonly MappedField[];
  /** The options that read the file's rows back as columns that can be written again. */
  readonly rereading: ReadOptions;
  /**
   * The devices that a row with these labels writes to: one, or in the wide form all of them.
   * It throws a `LabelFault`.
   */
  devicesOf(labels: readonly (string | null)[]): MappedDevice[];
}

export interface MappedField {
  readonly index: number;
  /** As the file spells it. */
  readonly name: string;
  readonly type: DataType;
}

export interface MappedDevice {
  readonly path: DevicePath;
  readonly fields: readonly MappedField[];
}

/** A label that names no device. `label` is its position among the labels. */
export class LabelFault extends Error {
  readonly label: number;

  constructor(label: number, reason: string) {
    super(reason);
    this.label = label;
  }
}

/** In the order of preference. */
const TIME_NAMES = ["time", "timestamp", "date", "datetime"];

/** The position of the time column: the one that is asked for, or else one with a usual name. */
export function findTime(names: readonly string[], wanted: string | undefined): number {
  if (wanted !== undefined) return findColumn(names, wanted, "time");
  const [found] = TIME_NAMES.map((name) => positionOf(names, name)).filter((index) => index >= 0);
  if (found >= 0) return found;
  throw new TsFileError(
    "UNKNOWN_COLUMN",
    `No column is named time, timestamp or date. Name the time column with \`time\`. ` +
      suggest("time", names),
  );
}

/** The position of the column that an option names, in its own letter case or another. */
export function findColumn(names: readonly string[], name: string, option: string): number {
  const index = positionOf(names, name);
  if (index >= 0) return index;
  throw new TsFileError(
    "UNKNOWN_COLUMN",
    `The data has no column ${JSON.stringify(name)} for \`${option}\`. ${suggest(name, names)}`,
  );
}

export function positionOf(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  const loose = name.trim().toLowerCase();
  return exact >= 0 ? exact : names.findIndex((other) => other.trim().toLowerCase() === loose);
}

export function namesOf({ fields }: Schema): string[] {
  return fields.map(({ name }) => name);
}

/** Checks the names that columns get in the file. The time column of every form is `time`. */
export function checkStoredNames(
  schema: Schema,
  columns: readonly Pick<MappedField, "index" | "name">[],
): void {
  const owners = new Map([["time", "the time column"]]);
  for (const { index, name } of columns) {
    const given = schema.fields[index].name;
    if (given === "" || /\p{Surrogate}/u.test(given)) {
      const problem = given === "" ? "has no name" : "has a name that is not valid Unicode";
      throw new TsFileError("INVALID_DATA", `Column ${index + 1} ${problem}. Rename it.`);
    }
    const owner = owners.get(name);
    const column = `column ${JSON.stringify(given)}`;
    if (owner !== undefined) {
      const message = `Both ${owner} and ${column} would be stored as ${name}. Rename one.`;
      throw new TsFileError("SCHEMA_CONFLICT", message);
    }
    owners.set(name, column);
  }
}
