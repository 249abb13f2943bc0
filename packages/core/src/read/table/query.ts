import { TsFileError } from "../../base/errors.js";
import { suggest } from "../../base/text/suggest.js";
import type { TimeRange } from "../../base/time/ranges.js";
import type { DataType } from "../../base/types.js";
import { bindPredicate } from "../../columns/filter/bind.js";
import { type Condition, TRUE } from "../../columns/filter/condition.js";
import { columnsOf, requiredValues, substitute } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { Device, TagHint } from "../../tsfile/metadata/model.js";
import type { DataFile, Dataset } from "../files/dataset.js";
import type { Settings } from "../read-settings.js";
import { hasDictionary, isLabel, type Layout, withPartitions } from "./layout.js";

/** The read options, bound to the columns of a table. */
export interface Query {
  readonly layout: Layout;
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

export function bindQuery(ofFiles: Layout, dataset: Dataset, settings: Settings): Query {
  const layout = withPartitions(ofFiles, dataset);
  const { columns } = layout;
  const { filter, range, limit, offset } = settings;
  const output = settings.columns
    ? findColumns(settings.columns, layout, dataset.name)
    : columns.map((_, index) => index);
  return {
    layout,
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
  const found = wanted.map((name) => {
    const position = positions.get(name) ?? findIgnoringCase(name, names);
    if (position !== undefined) return position;
    const isMeasurement = layout.form === "wide" && names.some((all) => all.endsWith(`.${name}`));
    const advice = isMeasurement
      ? "A wide table's columns start with the device; set `form` to narrow to have this one."
      : suggest(name, names);
    throw new TsFileError("UNKNOWN_COLUMN", `${source} has no column ${name}. ${advice}`);
  });
  if (new Set(found).size < found.length) {
    throw new TsFileError("INVALID_OPTION", "`columns` names one column twice.");
  }
  return found;
}

function findIgnoringCase(name: string, names: readonly string[]): number | undefined {
  const lower = name.toLowerCase();
  const matches = names.flatMap((other, index) => (other.toLowerCase() === lower ? [index] : []));
  return matches.length === 1 ? matches[0] : undefined;
}

const encoder = new TextEncoder();

/** What is left of the filter once a file's partition is put in. */
export function withPartition({ condition, layout }: Query, file: DataFile): Condition {
  if (condition.kind === "constant") return condition;
  return substitute(condition, (column) => {
    const { partition, type } = layout.columns[column];
    if (partition === undefined) return undefined;
    const text = file.partitionValues[partition];
    if (text === null) return null;
    if (type === "STRING") return encoder.encode(text);
    return type === "INT64" ? BigInt(text) : Number(text);
  });
}

/** What is left of a condition once a device's labels are put in. */
export function withLabels({ layout }: Query, condition: Condition, device: Device): Condition {
  if (condition.kind === "constant") return condition;
  return substitute(condition, (column) => {
    const label = layout.columns[column].labelOf?.(device);
    return typeof label === "string" ? encoder.encode(label) : label;
  });
}

/** A longer list is quicker to test through the filter itself. */
const LONGEST_HINT = 16;

/** The tag values that the filter insists on, with which most of an index need not be parsed. */
export function tagHintOf({ condition, layout }: Query): TagHint | undefined {
  const tested = columnsOf(condition);
  const hint = layout.columns.flatMap(({ labelOf }, column) => {
    if (!labelOf) return [];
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
