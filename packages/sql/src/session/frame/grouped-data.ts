import { TsFileError } from "@tsfile-js/core";
import { fromData } from "@tsfile-js/formats/internal/values";
import { invalid } from "../../plan/position.js";
import {
  type Expression,
  integerLiteral,
  type Plan,
  type SelectItem,
  textLiteral,
} from "../../plan/tree.js";
import { call } from "../../syntax/parse-expression.js";
import { groupingOf } from "../../syntax/parse-query.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isNumeric, STRING } from "../../types/sql-types.js";
import type { Executor } from "../executor.js";
import {
  Column,
  type ColumnOrName,
  type ColumnOrValue,
  expressionOf,
  itemOf,
  sortKeyOf,
  valueOf,
} from "./column.js";
import type { DataFrame, Derive } from "./data-frame.js";
import { call_function, count } from "./functions.js";
import { ordinal, positionIn } from "./names.js";

/** Columns, or an object such as `{ power: "max" }`. */
export type Aggregates = (Column | readonly Column[] | Readonly<Record<string, string>>)[];

interface Groups {
  readonly keys: readonly SelectItem[];
  readonly shape?: "rollup" | "cube";
  readonly pivot?: { readonly column: Expression; readonly values?: readonly SelectItem[] };
}

/** As in Spark. */
const MOST_PIVOT_VALUES = 10_000;

/** What `groupBy` gives. The result has the keys, and then the aggregates. */
export class GroupedData {
  readonly #derive: Derive;
  readonly #groups: Groups;

  /** Use `df.groupBy`. */
  constructor(derive: Derive, groups: Groups) {
    this.#derive = derive;
    this.#groups = groups;
  }

  agg(...aggregates: Aggregates): DataFrame {
    const items = aggregates.flat().flatMap(columnsOf).map(itemOf);
    return this.#derive((input, executor) => this.#planOf(input, items, executor));
  }

  /** A column for each value. Without `values`, a query finds them first. */
  pivot(column: ColumnOrName, values?: readonly ColumnOrValue[]): GroupedData {
    if (this.#groups.shape ?? this.#groups.pivot)
      throw invalid("pivot can come only once, right after groupBy.");
    const items = values?.map((value) =>
      value instanceof Column ? itemOf(value) : { expression: valueOf(value) },
    );
    return new GroupedData(this.#derive, {
      ...this.#groups,
      pivot: { column: expressionOf(column), values: items },
    });
  }

  count(): DataFrame {
    return this.agg(count("*").alias("count"));
  }

  /** Like `avg`, `min` and `max`, it takes all numeric columns if none is named. */
  sum(...names: string[]): DataFrame {
    return this.#ofNumbers("sum", names);
  }

  avg(...names: string[]): DataFrame {
    return this.#ofNumbers("avg", names);
  }

  mean(...names: string[]): DataFrame {
    return this.avg(...names);
  }

  min(...names: string[]): DataFrame {
    return this.#ofNumbers("min", names);
  }

  max(...names: string[]): DataFrame {
    return this.#ofNumbers("max", names);
  }

  #ofNumbers(aggregate: string, names: readonly string[]): DataFrame {
    return this.#derive(async (input, executor) => {
      const { fields } = await executor.schema(input);
      const numeric = [...fields.keys()].filter((index) => isNumeric(sqlTypeOf(fields[index])));
      const positions = names.length > 0 ? names.map((name) => positionIn(fields, name)) : numeric;
      return this.#planOf(
        input,
        positions.map((index) => ({ expression: call(aggregate, [ordinal(index)]) })),
        executor,
      );
    });
  }

  async #planOf(input: Plan, aggregates: readonly SelectItem[], executor: Executor): Promise<Plan> {
    const { keys, shape, pivot } = this.#groups;
    if (pivot) {
      const values = pivot.values ?? (await distinctValues(input, pivot.column, executor));
      return { kind: "pivot", input, keys, column: pivot.column, values, aggregates };
    }
    const grouped = keys.map(({ expression }) => expression);
    const groupBy = shape ? groupingOf(grouped, shape) : { keys: grouped };
    return { kind: "select", input, items: [...keys, ...aggregates], groupBy };
  }
}

function columnsOf(aggregate: Column | Readonly<Record<string, string>>): Column[] {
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

/** As text, which names a column and casts back to the same value. */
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
