// The plans behind `groupBy`, `rollup`, `cube` and `pivot`.
import { TsFileError } from "@tsfile-js/core";
import { fromData } from "@tsfile-js/formats/internal/values";
import type { Field } from "apache-arrow";
import {
  call,
  type Expression,
  integerLiteral,
  type Plan,
  type SelectItem,
  textLiteral,
} from "../../plan/tree.js";
import { groupingOf } from "../../syntax/parse-query.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isNumeric, STRING } from "../../types/sql-types.js";
import type { Executor } from "../executor.js";
import { Column, sortKeyOf } from "./column.js";
import { call_function, count } from "./functions.js";
import { ordinal, positionIn } from "./names.js";

/** Columns, or an object such as `{ power: "max" }`. */
export type Aggregates = (Column | readonly Column[] | Readonly<Record<string, string>>)[];

export interface Groups {
  readonly keys: readonly SelectItem[];
  readonly subtotals?: "rollup" | "cube";
  readonly pivot?: { readonly column: Expression; readonly values?: readonly SelectItem[] };
}

/** As in Spark. */
const MOST_PIVOT_VALUES = 10_000;

export async function aggregatePlan(
  input: Plan,
  groups: Groups,
  aggregates: readonly SelectItem[],
  executor: Executor,
): Promise<Plan> {
  const { keys, subtotals, pivot } = groups;
  if (pivot) {
    const values = pivot.values ?? (await distinctValues(input, pivot.column, executor));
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
): SelectItem[] {
  const numeric = [...fields.keys()].filter((index) => isNumeric(sqlTypeOf(fields[index])));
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

/** The values come as text, which serves as a column's name and casts back to the same value. */
async function distinctValues(
  rows: Plan,
  column: Expression,
  executor: Executor,
): Promise<SelectItem[]> {
  const distinct: Plan = {
    kind: "select",
    input: rows,
    items: [{ expression: column, alias: "value" }],
    distinct: true,
  };
  const sorted: Plan = { kind: "sort", input: distinct, keys: [sortKeyOf("value")] };
  const input: Plan = {
    kind: "limit",
    input: sorted,
    limit: integerLiteral(MOST_PIVOT_VALUES + 1),
  };
  const expression: Expression = { kind: "cast", operand: ordinal(0), type: STRING, safe: false };
  const { batches } = await executor.table({ kind: "select", input, items: [{ expression }] });
  const texts = batches.flatMap(({ data }) => fromData(data.children[0])) as (string | null)[];
  if (texts.length > MOST_PIVOT_VALUES) {
    throw new TsFileError(
      "LIMIT_EXCEEDED",
      "The pivot column has over 10,000 values. List those that you want.",
    );
  }
  return texts.map((text) => ({ expression: textLiteral(text), alias: text ?? "null" }));
}
