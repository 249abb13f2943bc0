// Builds the operations that a time-series function stands for. Nothing is checked or cast here, so
// the arguments must have the types that the operation works on.
import type { Operation, Typed } from "../plan/resolved.js";
import type { SortKey, WindowSpec } from "../plan/tree.js";
import { BIGINT, BOOLEAN, INT, type SqlType } from "../types/sql-types.js";
import { literal } from "./coercion.js";

export type Window = WindowSpec<Typed>;

export function operation(
  role: Operation["role"],
  op: string,
  type: SqlType,
  args: readonly Typed[],
): Operation {
  const name = `${op}(${args.map((arg) => arg.name).join(", ")})`;
  return { kind: "operation", op, role, type, args, name, nullable: true };
}

export function scalar(op: string, type: SqlType, ...args: Typed[]): Operation {
  return operation("scalar", op, type, args);
}

/** An operation whose result has the type of its first operand. */
export function arithmetic(op: string, left: Typed, right: Typed): Operation {
  return scalar(op, left.type, left, right);
}

export function test(op: string, ...args: Typed[]): Operation {
  return scalar(op, BOOLEAN, ...args);
}

/** Takes a condition and a value, any number of times, and perhaps a value for the other rows. */
export function choice(...args: Typed[]): Operation {
  return scalar("case", args[1].type, ...args);
}

export function long(value: bigint): Typed {
  return literal(BIGINT, value);
}

export function ascending(expression: Typed): SortKey<Typed> {
  return { expression, descending: false, nullsFirst: true };
}

/** The call over the rows up to the current one. With `range`, those that tie with it count too. */
export function running(call: Operation, window: Window, unit: "rows" | "range"): Operation {
  const frame = { unit, start: { side: "preceding" }, end: { side: "current" } } as const;
  // Two windows are taken to be the same if their names are, so the name must tell the order.
  const order = window.orderBy.map(({ expression, descending, nullsFirst }) => {
    return `${expression.name} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  });
  const name = `${call.name} OVER (ORDER BY ${order.join(", ")})`;
  return { ...call, name, over: { ...window, frame } };
}

/** The value in the row before, or with `ignoreNulls` in the last row before that has one. */
export function previous(value: Typed, window: Window, ignoreNulls = true): Operation {
  const lag = operation("window", "lag", value.type, [value, literal(INT, 1n)]);
  return { ...running(lag, window, "rows"), ignoreNulls };
}
