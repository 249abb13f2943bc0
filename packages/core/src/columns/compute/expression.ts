// Expressions as plain data. They have Spark's meaning: null spreads, NaN is above every number,
// and an overflow or a division by zero is an error.

import { type Scalar, widthOf } from "../../base/types.js";
import type { Condition } from "../filter/condition.js";
import type { Comparison, Predicate } from "../filter/predicate.js";
import { isDoubleType } from "./vectors.js";

/** The operands of an operator are all longs or all doubles. Truth values are longs. */
export type Operator =
  | "add"
  | "subtract"
  | "multiply"
  | "less"
  | "equal"
  /** Rounds a double to a FLOAT, or fails for a long that is no INT32. */
  | "shorten"
  // Of doubles. `truncate` and `whole` give a long, and the second makes 0 of NaN.
  | "divide"
  | "abs"
  | "sqrt"
  | "floor"
  | "ceil"
  | "round"
  | "truncate"
  | "whole"
  // Of longs. A divisor is a constant above 0, and `widen` gives a double.
  | "div"
  | "floorDiv"
  | "remainder"
  | "least"
  | "widen";

export type Expression =
  | Leaf
  | {
      readonly op: "constant";
      readonly isDouble: boolean;
      readonly value: bigint | number | boolean | null;
    }
  | {
      readonly op: Operator | "and" | "or" | "not" | "is null" | "if";
      readonly args: readonly Expression[];
      /** The message for a row without a result, if that is no overflow. */
      readonly failure?: string;
    };

/** The parts of an expression that depend on the table. */
export type Leaf =
  /** The time or a field. Of a text, only `is null` and `count` can be asked. */
  | { readonly op: "column"; readonly name: string }
  /** The result of the task's window function at this position. */
  | { readonly op: "window"; readonly index: number }
  /** A condition on tags and other labels, which is decided once for each device. */
  | { readonly op: "labels"; readonly predicate: Predicate };

export function leavesOf(expression: Expression): Leaf[] {
  if ("args" in expression) return expression.args.flatMap(leavesOf);
  return expression.op === "constant" ? [] : [expression];
}

const KEEPS_ORDER = new Set(["widen", "floor", "ceil", "round", "truncate", "whole", "shorten"]);
const KEEPS_ORDER_WITH_A_CONSTANT = new Set([
  ...["add", "subtract", "multiply", "divide"],
  ...["div", "floorDiv", "least"],
]);

/**
 * Whether it reads only this column and moves in one direction as that rises, so that equal results
 * for two values hold for all values between them.
 */
export function isMonotone(expression: Expression, column: string): boolean {
  if (expression.op === "column") return expression.name === column;
  if (!("args" in expression)) return expression.op !== "window";
  const { op, args } = expression;
  const keepsOrder =
    KEEPS_ORDER.has(op) || (KEEPS_ORDER_WITH_A_CONSTANT.has(op) && args[1].op === "constant");
  return keepsOrder && isMonotone(args[0], column);
}

/** A longer list is quicker to search than to compare with. */
const LONGEST_LIST = 16;

/** A filter as an expression. Undefined if it looks into text, or at a long list. */
export function expressionOf(
  condition: Condition,
  nameOf: (column: number) => string,
): Expression | undefined {
  if (condition.kind === "constant")
    return { op: "constant", isDouble: false, value: condition.value };
  if ("operands" in condition) {
    const args = condition.operands.map((operand) => expressionOf(operand, nameOf));
    return args.every((arg) => arg !== undefined) ? { op: condition.kind, args } : undefined;
  }
  const column: Expression = { op: "column", name: nameOf(condition.column) };
  if (condition.kind === "null") return { op: "is null", args: [column] };
  if (condition.kind === "present") return not({ op: "is null", args: [column] });
  if (condition.kind === "like" || widthOf(condition.type) === 0) return undefined;

  const isDouble = isDoubleType(condition.type);
  const compare = (op: Comparison, value: Scalar): Expression =>
    comparison(op, column, { op: "constant", isDouble, value: value as bigint | number | boolean });
  if (condition.kind === "compare") return compare(condition.op, condition.value);
  if (condition.values.length === 0 || condition.values.length > LONGEST_LIST) return undefined;
  const isAmong: Expression = { op: "or", args: condition.values.map((one) => compare("=", one)) };
  return condition.negated ? not(isAmong) : isAmong;
}

export function comparison(op: Comparison, left: Expression, right: Expression): Expression {
  const args = op === ">" || op === "<=" ? [right, left] : [left, right];
  const test: Expression = { op: op === "=" || op === "!=" ? "equal" : "less", args };
  return op.length === 2 ? not(test) : test;
}

function not(operand: Expression): Expression {
  return { op: "not", args: [operand] };
}
