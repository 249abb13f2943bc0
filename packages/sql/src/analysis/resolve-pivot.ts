// PIVOT is a GROUP BY whose aggregates have filters, and UNPIVOT explodes an array of structs.
import { FUNCTIONS } from "../functions/table.js";
import { invalid } from "../plan/position.js";
import { attributesIn, type Typed } from "../plan/resolved.js";
import {
  call,
  type Expression,
  integerLiteral,
  mapOperands,
  partsOf,
  type Pivot,
  type Plan,
  type SelectItem,
  textLiteral,
  type Unpivot,
} from "../plan/tree.js";
import { isNumeric } from "../types/sql-types.js";
import { type Context, inOrder, type Place, type Resolved } from "./context.js";
import { findPivotValues } from "./pivot-values.js";
import { resolveExpression } from "./resolve-expression.js";
import { visible } from "./scope.js";

export async function resolvePivot(pivot: Pivot, context: Context): Promise<Resolved> {
  const { input, column, aggregates, at } = pivot;
  const place = { context, columns: (await context.resolve(input, context)).columns };
  const pivoted = await resolveExpression(column, place);
  const measures = await resolveItems(aggregates, place);
  const keys = pivot.keys ?? unusedColumns([pivoted, ...measures], place);
  const values =
    pivot.values ??
    (await findPivotValues(input, column, (plan) => context.evaluate(plan, context)));
  const labels = await resolveItems(values, { context, columns: [] });

  // Spark pivots these types on a fast path, on which even a count of no rows is null.
  const areNumbers = measures.every(({ type }) => isNumeric(type) || type.name === "boolean");
  const cells = values.flatMap(({ expression: value, alias }, i) => {
    const typed: Expression = { kind: "cast", operand: value, type: pivoted.type, safe: false, at };
    const filter = call("<=>", [column, typed], at);
    const label =
      alias ?? (labels[i].name === "NULL" ? "null" : labels[i].name.replace(/^\w+ '(.*)'$/, "$1"));
    return aggregates.map(({ expression, alias: own }, j): SelectItem => {
      if (!partsOf(expression).some(isAggregate))
        throw invalid("PIVOT takes aggregates.", expression.at);
      const cell = filtered(expression, filter);
      const hasRows = call(">", [
        { ...call("count", [integerLiteral(1)]), filter },
        integerLiteral(0),
      ]);
      return {
        expression: areNumbers ? call("case", [hasRows, cell], at) : cell,
        alias: aggregates.length > 1 ? `${label}_${own ?? measures[j].name}` : label,
      };
    });
  });
  const groupBy = { keys: keys.map(({ expression }) => expression) };
  return context.resolve(
    { kind: "select", input, items: [...keys, ...cells], groupBy, at },
    context,
  );
}

function isAggregate(expression: Expression): boolean {
  return expression.kind === "call" && FUNCTIONS.get(expression.name)?.role === "aggregate";
}

function filtered(expression: Expression, filter: Expression): Expression {
  if (expression.kind !== "call" || !isAggregate(expression)) {
    return mapOperands(expression, (operand) => filtered(operand, filter));
  }
  return {
    ...expression,
    filter: expression.filter ? call("and", [expression.filter, filter]) : filter,
  };
}

export async function resolveUnpivot(unpivot: Unpivot, context: Context): Promise<Resolved> {
  const { input, columns, names, keepsNulls, at } = unpivot;
  const place = { context, columns: (await context.resolve(input, context)).columns };
  const values = await resolveItems(columns, place);
  const keys = unpivot.keys ?? unusedColumns(values, place);

  const pairs = columns.map(({ expression, alias }, i) =>
    call(
      "named_struct",
      [textLiteral("name"), textLiteral(alias ?? values[i].name), textLiteral("value"), expression],
      at,
    ),
  );
  const generator = { expression: call("inline", [call("array", pairs, at)], at), aliases: names };
  const rows: Plan = { kind: "select", input, items: [...keys, generator], at };
  const condition = call("isnotnull", [{ kind: "ordinal", index: keys.length + 1 }]);
  return context.resolve(keepsNulls ? rows : { kind: "filter", input: rows, condition }, context);
}

function resolveItems(items: readonly SelectItem[], place: Place): Promise<Typed[]> {
  return inOrder(items, ({ expression }) => resolveExpression(expression, place));
}

function unusedColumns(values: readonly Typed[], { columns }: Place): SelectItem[] {
  const used = new Set(values.flatMap(attributesIn).map(({ id }) => id));
  return visible(columns).flatMap(({ value }, index): SelectItem[] =>
    used.has(value.id) ? [] : [{ expression: { kind: "ordinal", index } }],
  );
}
