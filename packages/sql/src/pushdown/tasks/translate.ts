// Writes SQL's scalar expressions as those that core's tasks compute.

import type { Comparison } from "@tsfile-js/core";
import { oncePer } from "@tsfile-js/core/internal/collections";
import {
  comparison,
  type Expression,
  type Operator,
  type PartialAggregate,
} from "@tsfile-js/core/internal/tasks";
import { constantValueOf, type Operation, type Typed } from "../../plan/resolved.js";
import { isFloating, isIntegral, isNumeric, type SqlType } from "../../types/sql-types.js";
import { flooredIn } from "../time-buckets.js";

/** The SQL types that a task can compute with, and how it stores them. */
const STORED_AS: Partial<Record<SqlType["name"], PartialAggregate["type"]>> = {
  boolean: "BOOLEAN",
  int: "INT32",
  bigint: "INT64",
  float: "FLOAT",
  double: "DOUBLE",
  date: "DATE",
};

/** A task evaluates a repeated operand each time, so nested calls could multiply without end. */
const MOST_NODES = 500;

const DIVIDE_BY_ZERO = "[DIVIDE_BY_ZERO] Division by zero. Use nullif(divisor, 0) to get NULL.";
const CAST_OVERFLOW =
  "[CAST_OVERFLOW] A value does not fit the type it is cast to. Use a wider type, or try_cast.";

export function storedTypeOf({ name }: SqlType): PartialAggregate["type"] | undefined {
  return STORED_AS[name];
}

/** Whether a task can fail in this operation itself, by an overflow or a division by zero. */
export function failsOnSomeValues(value: Typed): boolean {
  if (value.kind !== "operation") return false;
  const { op, type, args } = value;
  if (op === "fail") return true;
  if (op === "/") return !Number(constantValueOf(args[1]));
  if (!isIntegral(type)) return false;
  if (["cast", "floor", "ceil"].includes(op)) return isFloating(args[0].type);
  return ["+", "-", "*", "negative", "abs"].includes(op);
}

export function call(
  op: Extract<Expression, { args: unknown }>["op"],
  ...args: Expression[]
): Expression {
  return { op, args };
}

export function long(value: bigint | null): Expression {
  return { op: "constant", isDouble: false, value };
}

function double(value: number): Expression {
  return { op: "constant", isDouble: true, value };
}

export function nullOf(type: SqlType): Expression {
  return { op: "constant", isDouble: isFloating(type), value: null };
}

export function isNull(value: Expression): Expression {
  return call("is null", value);
}

const sizeOf: (expression: Expression) => number = oncePer((expression: Expression) =>
  "args" in expression ? expression.args.reduce((size, arg) => size + sizeOf(arg), 1) : 1,
);

/** Gives the expression for what the scan alone can tell: its columns, labels and windows. */
export type LeafOf = (value: Typed) => Expression | undefined;

/** Undefined if a task cannot compute it. Equal objects give the same result. */
export function translator(leafOf: LeafOf): (value: Typed) => Expression | undefined {
  const translate: LeafOf = oncePer((value: Typed) => {
    const result = constantOf(value) ?? leafOf(value) ?? operationOf(value, translate);
    return result && sizeOf(result) <= MOST_NODES ? result : undefined;
  });
  return translate;
}

function constantOf(value: Typed): Expression | undefined {
  const constant = constantValueOf(value);
  const isWhole = isIntegral(value.type);
  if (constant === undefined || !(isWhole || storedTypeOf(value.type))) return undefined;
  const number =
    value.type.name === "float" && constant !== null ? Math.fround(constant as number) : constant;
  return {
    op: "constant",
    isDouble: isFloating(value.type),
    value: number as bigint | number | boolean | null,
  };
}

function operationOf(value: Typed, translate: LeafOf): Expression | undefined {
  if (value.kind !== "operation" || value.role !== "scalar" || !storedTypeOf(value.type))
    return undefined;
  const floored = flooredIn(value);
  const dividend = floored && translate(floored.dividend);
  if (dividend) return call("floorDiv", dividend, long(floored.divisor));
  if (value.op === "fail") return failing(value);
  const rule = RULES[value.op];
  const args = rule && value.args.map(translate);
  return args?.every((arg) => arg !== undefined) ? rule?.(args, value) : undefined;
}

/** Tasks have no operator that only fails, but a division by zero does so with any message. */
function failing({ args: [message], type }: Operation): Expression {
  const failure = String(constantValueOf(message));
  const quotient: Expression = { op: "divide", args: [double(0), double(0)], failure };
  return isFloating(type) ? quotient : call("whole", quotient);
}

type Rule = (args: readonly Expression[], operation: Operation) => Expression | undefined;

/** Vectors hold 64 bits, so a narrower result is rounded or checked after each step. */
function fitted(result: Expression, { name }: SqlType): Expression {
  return name === "int" || name === "float" ? call("shorten", result) : result;
}

function arithmetic(op: Operator): Rule {
  return (args, { type, args: operands }) =>
    operands.every((operand) => isNumeric(operand.type))
      ? fitted(call(op, ...args), type)
      : undefined;
}

function comparing(op: Comparison): Rule {
  return ([left, right]) => comparison(op, left, right);
}

/** Only by a constant above 0, which can neither fail nor overflow. */
function dividing(make: (dividend: Expression, divisor: Expression) => Expression): Rule {
  return ([dividend, divisor]) => {
    const isPositive =
      divisor.op === "constant" && typeof divisor.value === "bigint" && divisor.value > 0n;
    return isPositive ? make(dividend, divisor) : undefined;
  };
}

function toWhole(op: "floor" | "ceil"): Rule {
  return ([x], { args }) => {
    if (args.length > 1) return undefined;
    return isFloating(args[0].type) ? call("whole", call(op, x)) : x;
  };
}

function negated(x: Expression, type: SqlType): Expression {
  return isFloating(type)
    ? call("multiply", x, double(-1))
    : fitted(call("subtract", long(0n), x), type);
}

function extreme(op: "<" | ">"): Rule {
  return (args) =>
    args.reduce((best, next) =>
      call("if", call("or", isNull(best), comparison(op, next, best)), next, best),
    );
}

const casting: Rule = ([x], { type: to, args: [{ type: from }] }) => {
  const isWhole = isIntegral(from) || from.name === "boolean";
  if (isWhole && (to.name === "bigint" || (to.name === "int" && from.name !== "bigint"))) return x;
  if (to.name === "double")
    return isWhole ? call("widen", x) : from.name === "float" ? x : undefined;
  if (to.name === "float")
    return from.name === "int" ? call("shorten", call("widen", x)) : undefined;
  if (!isFloating(from) || !isIntegral(to)) return undefined;
  const whole: Expression = { op: "truncate", args: [x], failure: CAST_OVERFLOW };
  return to.name === "int" ? { op: "shorten", args: [whole], failure: CAST_OVERFLOW } : whole;
};

const RULES: Partial<Record<string, Rule>> = {
  "+": arithmetic("add"),
  "-": arithmetic("subtract"),
  "*": arithmetic("multiply"),
  "/": (args, { type }) =>
    type.name === "double" ? { op: "divide", args, failure: DIVIDE_BY_ZERO } : undefined,
  try_divide: ([x, y], { type }) =>
    type.name === "double"
      ? call("if", comparison("=", y, double(0)), nullOf(type), call("divide", x, y))
      : undefined,
  div: dividing((x, y) => call("div", x, y)),
  "%": dividing((x, y) => call("remainder", x, y)),
  pmod: dividing((x, y) => {
    const rest = call("remainder", x, y);
    return call("if", comparison("<", rest, long(0n)), call("add", rest, y), rest);
  }),
  negative: ([x], { type }) => negated(x, type),
  abs: ([x], { type }) =>
    isFloating(type)
      ? call("abs", x)
      : call("if", comparison("<", x, long(0n)), negated(x, type), x),
  sqrt: ([x]) => call("sqrt", x),
  pow: ([x, y]) => (y.op === "constant" && y.value === 2 ? call("multiply", x, x) : undefined),
  floor: toWhole("floor"),
  ceil: toWhole("ceil"),
  // Spark rounds to decimals by a number's text. Adding 0 makes 0 of -0, as it does.
  round: ([x, places], { type }) =>
    type.name === "double" && places.op === "constant" && places.value === 0n
      ? call("add", call("round", x), double(0))
      : undefined,

  ...Object.fromEntries((["=", "<", "<=", ">", ">="] as const).map((op) => [op, comparing(op)])),
  between: ([x, low, y, high]) => call("and", comparison(">=", x, low), comparison("<=", y, high)),
  in: ([x, ...list]) => call("or", ...list.map((item) => comparison("=", x, item))),
  and: (args) => call("and", ...args),
  or: (args) => call("or", ...args),
  not: ([x]) => call("not", x),
  isnull: ([x]) => isNull(x),
  isnotnull: ([x]) => call("not", isNull(x)),

  case(args, { type }) {
    let result = args.length % 2 === 1 ? args[args.length - 1] : nullOf(type);
    for (let i = 2 * (args.length >> 1) - 2; i >= 0; i -= 2)
      result = call("if", args[i], args[i + 1], result);
    return result;
  },
  coalesce: (args) => args.reduceRight((rest, x) => call("if", isNull(x), rest, x)),
  nullif: ([value, a, b], { type }) => call("if", comparison("=", a, b), nullOf(type), value),
  greatest: extreme(">"),
  least: extreme("<"),
  identity: ([x]) => x,
  cast: casting,
};
