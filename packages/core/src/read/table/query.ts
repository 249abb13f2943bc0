import { TsFileError } from "../../base/errors.js";
import { nameMatcher, pathMatcher } from "../../base/text/path.js";
import { suggest } from "../../base/text/suggest.js";
import type { TimeRange } from "../../base/time/ranges.js";
import type { DataType } from "../../base/types.js";
import { bindPredicate } from "../../columns/filter/bind.js";
import { type Condition, TRUE } from "../../columns/filter/condition.js";
import { columnsOf, requiredValues, substitute } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { Device, TagHint } from "../../tsfile/metadata/model.js";
import type { DataFile } from "../files/dataset.js";
import type { Settings } from "../read-settings.js";
import { type ColumnFinder, hasDictionary, isLabel, labelText, type Layout } from "./layout.js";

/** The read options, bound to the columns of a table. */
export interface TableQuery {
  readonly layout: Layout;
  readonly columnOf: ColumnFinder;
  /** The types in which rows are built. A label is its number in the column's dictionary. */
  readonly types: readonly DataType[];
  /** The positions of the columns to return, in order. */
  readonly output: readonly number[];
  /** Those of them that hold one value for a whole device or file. */
  readonly labels: readonly number[];
  readonly isOutput: ReadonlySet<number>;
  readonly condition: Condition;
  readonly range: TimeRange;
  /** Whether reading is likely to stop after a few pages. */
  readonly stopsEarly: boolean;
}

const FEW_ROWS = 50_000;

export function bindQuery(
  { name, layout, columnOf }: Pick<TableQuery, "layout" | "columnOf"> & { readonly name: string },
  settings: Settings,
): TableQuery {
  const { columns } = layout;
  const { filter, range, limit, offset } = settings;
  const output = settings.columns
    ? findColumns(settings.columns, layout, name)
    : columns.map((_, index) => index);
  return {
    layout,
    columnOf,
    types: columns.map((column) => (hasDictionary(column) ? "INT32" : column.type)),
    output,
    labels: output.filter((index) => isLabel(columns[index])),
    isOutput: new Set([TIME, ...output]),
    condition: filter ? bindPredicate(filter, columns, settings) : TRUE,
    range,
    stopsEarly: offset + limit <= FEW_ROWS && settings.downsample === undefined,
  };
}

function findColumns(wanted: readonly string[], layout: Layout, source: string): number[] {
  const names = layout.columns.map(({ name }) => name);
  const positions = new Map(names.map((name, index) => [name, index]));
  const named = wanted.map((name) => positions.get(name) ?? findIgnoringCase(name, names));
  // A pattern adds only the columns that are not listed by name or by an earlier pattern.
  const taken = new Set(named);
  const found = wanted.flatMap((name, index) => {
    const position = named[index];
    if (position !== undefined) return position;
    const matches = (layout.form === "wide" ? pathMatcher : nameMatcher)([name]);
    const matching = [...names.keys()].filter((column) => matches(names[column]));
    if (matching.length === 0) throw unknownColumn(name, layout, source);
    const added = matching.filter((column) => !taken.has(column));
    for (const column of added) taken.add(column);
    return added;
  });
  if (new Set(found).size < found.length) {
    throw new TsFileError("INVALID_OPTION", "`columns` names one column twice.");
  }
  return found;
}

function unknownColumn(name: string, { form, columns }: Layout, source: string): TsFileError {
  const names = columns.map((column) => column.name);
  let advice = suggest(name, names);
  if (form === "wide" && names.some((path) => path.endsWith(`.${name}`))) {
    advice = "A wide table's columns start with the device; set `form` to narrow to have this one.";
  } else if (form !== "wide" && form !== "table" && name.startsWith("root.")) {
    advice =
      "Only the wide `form` has a column per series. Here, choose `devices` and `measurements`.";
  }
  const what = name.includes("*") ? `that matches ${name}` : name;
  return new TsFileError("UNKNOWN_COLUMN", `${source} has no column ${what}. ${advice}`);
}

function findIgnoringCase(name: string, names: readonly string[]): number | undefined {
  const lower = name.toLowerCase();
  const matches = names.flatMap((other, index) => (other.toLowerCase() === lower ? [index] : []));
  return matches.length === 1 ? matches[0] : undefined;
}

const encoder = new TextEncoder();

const NO_DEVICE: Device = { segments: [], start: 0, end: 0 };

/** What is left of a condition once the labels of a file, and of a device if given, are put in. */
export function withLabels(
  { columns }: Layout,
  condition: Condition,
  file: DataFile,
  device?: Device,
): Condition {
  if (condition.kind === "constant") return condition;
  return substitute(condition, (column) => {
    const { label, type } = columns[column];
    if (!label || (!device && label.kind !== "partition")) return undefined;
    const text = labelText(label, device ?? NO_DEVICE, file);
    if (text === null) return null;
    if (type === "STRING") return encoder.encode(text);
    return type === "INT64" ? BigInt(text) : Number(text);
  });
}

/** A longer list is quicker to test through the filter itself. */
const LONGEST_HINT = 16;

/** The tag values that the filter insists on, with which most of an index need not be parsed. */
export function tagHintOf({ condition, layout }: TableQuery): TagHint | undefined {
  const tested = columnsOf(condition);
  const hint = layout.columns.flatMap(({ label }, column) => {
    if (label?.kind !== "tag") return [];
    const values = tested.has(column) ? requiredValues(condition, column) : undefined;
    return [values && isUsable(values as Uint8Array[]) ? (values as Uint8Array[]) : undefined];
  });
  return hint.some(Boolean) ? hint : undefined;
}

/** U+FFFD stands for bytes that are not UTF-8, so it matches more than its own bytes. */
function isUsable(values: readonly Uint8Array[]): boolean {
  const decoder = new TextDecoder();
  return values.length <= LONGEST_HINT && !values.some((v) => decoder.decode(v).includes("\ufffd"));
}
