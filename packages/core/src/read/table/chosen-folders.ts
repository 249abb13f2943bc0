// A table's columns are the union of all its files' columns. A read that names its columns and
// filters on `key=value` folders can often do without the files of the other folders.
import { bindPredicate } from "../../columns/filter/bind.js";
import { FALSE } from "../../columns/filter/condition.js";
import {
  columnsTestedBy,
  literalsOf,
  type Literal,
  type Predicate,
} from "../../columns/filter/predicate.js";
import { canWiden } from "../../tsfile/widening.js";
import type { Dataset, Partition } from "../files/dataset.js";
import type { Settings } from "../read-settings.js";
import { type Layout, TIME_COLUMN, withPartitions } from "./layout.js";
import { withLabels } from "./query.js";
import type { TableFile } from "./table-file.js";

/** All the columns that a query uses, and a test that all the rows that it uses pass. */
export interface Demand {
  readonly columns: readonly string[];
  readonly filters: readonly Predicate[];
}

const NO_COLUMNS: Layout = { form: "narrow", table: undefined, columns: [TIME_COLUMN] };

/** The dataset without the folders that fail the filters. Undefined if all are to be opened. */
export function chooseFolders(
  dataset: Dataset,
  settings: Settings,
  { filters }: Demand,
): Dataset | undefined {
  const { devices, measurements, downsample, recover } = settings;
  // With these options, every file has a say in the rows, the columns or the warnings.
  if (recover || (devices ?? measurements ?? downsample) !== undefined) return undefined;
  const test = aboutFolders({ op: "and", operands: filters }, dataset.partitions);
  if (!test) return undefined;

  const layout = withPartitions(NO_COLUMNS, dataset);
  const condition = bindPredicate(test, layout.columns, settings);
  const files = dataset.files.filter((file) => withLabels(layout, condition, file) !== FALSE);
  return files.length > 0 && files.length < dataset.files.length
    ? { ...dataset, files }
    : undefined;
}

/** Whether the table has the demanded columns, in types that no further file could change. */
export function settlesColumns(
  layout: Layout,
  files: readonly TableFile[],
  demand: Demand,
): boolean {
  // A tree's deleted series may come back with any type.
  if (layout.form !== "table" && files.some(({ deletions }) => deletions)) return false;
  const settled = layout.columns.filter(({ label, type }) => label ?? !canWiden(type));
  const names = new Set(settled.map(({ name }) => name));
  const wanted = [...demand.columns, ...demand.filters.flatMap(columnsTestedBy)];
  return wanted.every((name) => names.has(name));
}

/** A test of folders alone that every row passes which passes the predicate. */
function aboutFolders(predicate: Predicate, keys: readonly Partition[]): Predicate | undefined {
  if (!("operands" in predicate)) return testsFolders(predicate, keys) ? predicate : undefined;
  const operands = predicate.operands.flatMap((operand) => aboutFolders(operand, keys) ?? []);
  const isTooFew = predicate.op === "or" && operands.length < predicate.operands.length;
  return isTooFew || operands.length === 0 ? undefined : { op: predicate.op, operands };
}

/** A comparison of text with a number is left out, since SQL has its own rules for it. */
function testsFolders(predicate: Predicate, keys: readonly Partition[]): boolean {
  if ("operands" in predicate) return predicate.operands.every((one) => testsFolders(one, keys));
  if ("operand" in predicate) return testsFolders(predicate.operand, keys);
  const key = keys.find(({ name }) => name === predicate.column);
  const fits = (value: Literal): boolean =>
    (typeof value === "string") === (key?.type === "STRING");
  return key !== undefined && literalsOf(predicate).every(fits);
}
