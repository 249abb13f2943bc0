// What a SELECT asks of the one source below it, as far as its text tells. This is known before
// the source's schema is, so that a source can leave out files without opening them.
import type { Comparison, Predicate } from "@tsfile-js/core";
import type { Demand } from "@tsfile-js/core/internal/tasks";
import type { Expression, Plan, Select, SortKey, WindowSpec } from "../plan/tree.js";
import { isIntegral } from "../types/sql-types.js";
import type { Context } from "./context.js";
import { impliesColumns } from "./implied-columns.js";

const COMPARISONS: readonly Comparison[] = ["=", "!=", "<", "<=", ">", ">="];
const DEEPEST = 50;

/** The context for the input of a SELECT. */
export function belowSelect(select: Select, order: readonly SortKey[], context: Context): Context {
  // A DataFrame's later filter may use columns that this SELECT does not name.
  if (context.isFiltered || context.outer) return context;
  const { items, groupBy, having, qualify, windows } = select;
  const isAlias = (key: Expression): boolean =>
    key.kind === "column" &&
    key.origin === undefined &&
    items.some(({ alias }) => key.parts.length === 1 && alias === key.parts[0]);
  const columns = namesIn([
    ...items.map(({ expression }) => expression),
    ...order.map(({ expression }) => expression).filter((key) => !isAlias(key)),
    ...(groupBy === undefined || groupBy.keys === "all" ? [] : groupBy.keys),
    ...[...(windows?.values() ?? [])].flatMap(partsOfWindow),
    ...[having, qualify].filter((test) => test !== undefined),
  ]);
  return { ...context, demand: columns && { columns, filters: [] } };
}

/** The context within a plan. A demand passes only through steps that keep names and rows. */
export function withDemandOf(plan: Plan, context: Context): Context {
  const { demand } = context;
  if (plan.kind === "filter") {
    return { ...context, isFiltered: true, demand: demand && filtered(demand, plan.condition) };
  }
  const passes =
    plan.kind === "alias"
      ? !plan.columns
      : ["read", "table", "views", "origin"].includes(plan.kind);
  return passes || !demand ? context : { ...context, demand: undefined };
}

function filtered({ columns, filters }: Demand, condition: Expression): Demand | undefined {
  const tested = namesIn([condition]);
  const filter = impliedBy(condition);
  return (
    tested && { columns: [...columns, ...tested], filters: filter ? [...filters, filter] : filters }
  );
}

/** Undefined if the expressions may use columns that they do not name. */
function namesIn(expressions: readonly Expression[]): string[] | undefined {
  const names: string[] = [];
  const pending = [...expressions];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === "column" && next.parts.length <= 2) {
      names.push(next.parts[next.parts.length - 1]);
      continue;
    }
    const parts = partsOf(next);
    if (!parts) return undefined;
    for (const part of parts) pending.push(part);
  }
  return names;
}

function partsOf(expression: Expression): readonly Expression[] | undefined {
  if (expression.kind === "literal") return [];
  if (expression.kind === "cast" || expression.kind === "member") return [expression.operand];
  if (expression.kind !== "call" || impliesColumns(expression)) return undefined;
  const { name, args, distinct, filter, over } = expression;
  const countsRows =
    name.toLowerCase() === "count" &&
    !distinct &&
    args.length === 1 &&
    args[0].kind === "star" &&
    args[0].qualifier === undefined;
  return [
    ...(countsRows ? [] : args),
    ...(filter ? [filter] : []),
    ...(typeof over === "object" ? partsOfWindow(over) : []),
  ];
}

function partsOfWindow({ partitionBy, orderBy }: WindowSpec): Expression[] {
  return [...partitionBy, ...orderBy.map(({ expression }) => expression)];
}

/** What a condition says of columns by comparing them with integers and text. */
function impliedBy(condition: Expression, depth = 0): Predicate | undefined {
  // The analysis has yet to refuse an expression that is too deep.
  if (condition.kind !== "call" || depth > DEEPEST) return undefined;
  const { name, args } = condition;
  if (name === "and" || name === "or") {
    const operands = args.flatMap((arg) => impliedBy(arg, depth + 1) ?? []);
    const isTooFew = operands.length === 0 || (name === "or" && operands.length < args.length);
    return isTooFew ? undefined : { op: name, operands };
  }

  const tested = args.at(0);
  const values = args.slice(1).flatMap((arg) => plainValueOf(arg) ?? []);
  if (tested?.kind !== "column" || values.length < Math.max(args.length - 1, 1)) return undefined;
  const column = tested.parts[tested.parts.length - 1];
  if (name === "in") return { op: "in", column, values };
  if (name === "between") return { op: "between", column, low: values[0], high: values[1] };
  const op = COMPARISONS.find((comparison) => comparison === name);
  return op && { op, column, value: values[0] };
}

function plainValueOf(expression: Expression): bigint | string | undefined {
  if (expression.kind !== "literal") return undefined;
  const { type, value } = expression;
  if (typeof value === "bigint") return isIntegral(type) ? value : undefined;
  return typeof value === "string" && type.name === "string" ? value : undefined;
}
