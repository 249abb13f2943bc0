import type { Scalar } from "../../base/types.js";
import { type ColumnTest, type Condition, FALSE, TRUE } from "./condition.js";
import { compareScalars, holds, includesValue, sortedValues } from "./scalars.js";

export function allOf(conditions: readonly Condition[]): Condition {
  return combine("and", conditions);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  return combine("or", conditions);
}

function combine(kind: "and" | "or", conditions: readonly Condition[]): Condition {
  const decisive = kind === "or";
  const operands: Condition[] = [];
  for (const condition of conditions) {
    for (const operand of condition.kind === kind ? condition.operands : [condition]) {
      if (operand.kind !== "constant") operands.push(operand);
      else if (operand.value === decisive) return constant(decisive);
    }
  }
  if (operands.length === 0) return constant(!decisive);
  return operands.length === 1 ? operands[0] : { kind, operands };
}

function constant(value: boolean): Condition {
  return value ? TRUE : FALSE;
}

/**
 * Folds the tests of columns that have one value in all rows. `known` gives that value, null if
 * the column is all null, or undefined. If nothing is folded, the result is the same object.
 */
export function substitute(
  condition: Condition,
  known: (column: number) => Scalar | null | undefined,
): Condition {
  switch (condition.kind) {
    case "constant":
      return condition;
    case "and":
    case "or": {
      const { kind, operands } = condition;
      const decisive = constant(kind === "or");
      let changed: Condition[] | undefined;
      for (let i = 0; i < operands.length; i++) {
        const operand = substitute(operands[i], known);
        if (operand === decisive) return decisive;
        if (operand !== operands[i]) changed ??= operands.slice(0, i);
        changed?.push(operand);
      }
      return changed ? combine(kind, changed) : condition;
    }
    default: {
      const value = known(condition.column);
      return value === undefined ? condition : constant(passes(condition, value));
    }
  }
}

/** Whether one value passes a test. */
export function passes(test: ColumnTest, value: Scalar | null): boolean {
  if (value === null) return test.kind === "null";
  switch (test.kind) {
    case "null":
      return false;
    case "present":
      return true;
    case "compare":
      return holds(test.op, compareScalars(value, test.value));
    case "in":
      return includesValue(test.values, value) !== test.negated;
    case "like":
      return typeof value === "object" && test.matches(value, 0, value.length) !== test.negated;
  }
}

const NO_COLUMNS: ReadonlySet<number> = new Set();

export function columnsOf(condition: Condition): ReadonlySet<number> {
  if (condition.kind === "constant") return NO_COLUMNS;
  const columns = new Set<number>();
  const visit = (part: Condition): void => {
    if ("operands" in part) part.operands.forEach(visit);
    else if (part.kind !== "constant") columns.add(part.column);
  };
  visit(condition);
  return columns;
}

/**
 * The distinct values that a column can have in a matching row, or undefined if it can have any.
 */
export function requiredValues(
  condition: Condition,
  column: number,
): readonly Scalar[] | undefined {
  switch (condition.kind) {
    case "constant":
      return condition.value ? undefined : [];
    case "and": {
      let common: readonly Scalar[] | undefined;
      for (const operand of condition.operands) {
        const values = requiredValues(operand, column);
        if (values) common = common?.filter((value) => includesValue(values, value)) ?? values;
      }
      return common;
    }
    case "or": {
      const lists: (readonly Scalar[])[] = [];
      for (const operand of condition.operands) {
        const values = requiredValues(operand, column);
        if (!values) return undefined;
        lists.push(values);
      }
      return sortedValues(lists.flat());
    }
    case "compare":
      return condition.column === column && condition.op === "=" ? [condition.value] : undefined;
    case "in":
      if (condition.column !== column || condition.negated) return undefined;
      return sortedValues(condition.values);
    default:
      return undefined;
  }
}

/** True if no row in which the column is null can match. */
export function requiresValue(condition: Condition, column: number): boolean {
  const whenNull = substitute(condition, (other) => (other === column ? null : undefined));
  return whenNull.kind === "constant" && !whenNull.value;
}
