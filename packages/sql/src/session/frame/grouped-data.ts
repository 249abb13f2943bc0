// The plans behind `groupBy`, `rollup`, `cube` and `pivot`.
import { TsFileError } from "@tsfile-js/core";
import type { Field } from "apache-arrow";
import { findPivotValues } from "../../analysis/pivot-values.js";
import { call, type Expression, type Plan, type SelectItem } from "../../plan/tree.js";
import { groupingOf } from "../../syntax/parse-query.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isNumeric } from "../../types/sql-types.js";
import type { Executor } from "../executor.js";
import { Column } from "./column.js";
import { call_function, count } from "./functions.js";
import { ordinal, positionIn } from "./names.js";
import { resamplePlan, type Resampling, seriesIn } from "./time-series.js";

/** Columns, or an object such as `{ power: "max" }`. */
export type Aggregates = (Column | readonly Column[] | Readonly<Record<string, string>>)[];

export interface Groups {
  readonly keys: readonly SelectItem[];
  /** In place of the keys, which then depend on the input's columns. */
  readonly resampling?: Resampling;
  readonly subtotals?: "rollup" | "cube";
  readonly pivot?: { readonly column: Expression; readonly values?: readonly SelectItem[] };
}

export async function aggregatePlan(
  input: Plan,
  groups: Groups,
  aggregates: readonly SelectItem[],
  executor: Executor,
): Promise<Plan> {
  const { keys, subtotals, pivot, resampling } = groups;
  if (resampling) {
    return resamplePlan(input, (await executor.schema(input)).fields, resampling, aggregates);
  }
  if (pivot) {
    const values =
      pivot.values ?? (await findPivotValues(input, pivot.column, (plan) => executor.table(plan)));
    return { kind: "pivot", input, keys, column: pivot.column, values, aggregates };
  }
  const grouped = keys.map(({ expression }) => expression);
  const groupBy = subtotals ? groupingOf(grouped, subtotals) : { keys: grouped };
  return { kind: "select", input, items: [...keys, ...aggregates], groupBy };
}

/** One aggregate for each of the named columns, or for each numeric column if none is named. */
export function ofNumbers(
  aggregate: string,
  names: readonly string[],
  fields: readonly Field[],
  { resampling }: Groups,
): SelectItem[] {
  const series = resampling && seriesIn(fields, resampling);
  const keys = series ? [...series.by, series.time] : [];
  const numeric = [...fields.keys()].filter(
    (index) => isNumeric(sqlTypeOf(fields[index])) && !keys.includes(index),
  );
  const positions = names.length > 0 ? names.map((name) => positionIn(fields, name)) : numeric;
  return positions.map((index) => ({ expression: call(aggregate, [ordinal(index)]) }));
}

export function aggregateColumnsOf(aggregate: Column | Readonly<Record<string, string>>): Column[] {
  if (aggregate instanceof Column) return [aggregate];
  if (typeof aggregate !== "object") {
    throw new TsFileError(
      "INVALID_OPTION",
      'agg takes Columns such as max("v"), or an object such as { v: "max" }.',
    );
  }
  return Object.entries(aggregate).map(([name, aggregator]) =>
    aggregator === "count" ? count(name) : call_function(aggregator, name),
  );
}
