import type { Scalar } from "../../base/types.js";
import type { Column } from "../column.js";
import type { ColumnTest, Condition } from "./condition.js";
import {
  compareLongs,
  compareNumbers,
  compareTexts,
  findLongs,
  findNumbers,
  findTexts,
  type Numbers,
} from "./kernels.js";
import type { Comparison } from "./predicate.js";
import { sortedValues } from "./scalars.js";

/** A byte for each row from `start` to `end`: 1 if it matches, else 0. */
export function evaluate(
  condition: Condition,
  columnAt: (column: number) => Column,
  start: number,
  end: number,
): Uint8Array {
  const result = new Uint8Array(end - start);
  if (end > start) evaluateInto(result, condition, columnAt, start);
  return result;
}

function evaluateInto(
  out: Uint8Array,
  condition: Condition,
  columnAt: (column: number) => Column,
  start: number,
): void {
  if (condition.kind === "constant") {
    out.fill(Number(condition.value));
  } else if ("operands" in condition) {
    const isAnd = condition.kind === "and";
    const scratch = new Uint8Array(out.length);
    out.fill(Number(isAnd));
    for (const operand of condition.operands) {
      evaluateInto(scratch, operand, columnAt, start);
      if (isAnd) intersect(out, scratch);
      else unite(out, scratch);
      // Stop once every row is decided.
      if (!out.includes(Number(isAnd))) return;
    }
  } else {
    testRows(out, condition, columnAt(condition.column), start);
  }
}

function testRows(out: Uint8Array, test: ColumnTest, column: Column, start: number): void {
  switch (test.kind) {
    case "null":
    case "present":
      out.fill(1);
      break;
    case "compare":
      compareRows(out, column, start, test.op, test.value);
      break;
    case "in":
      findRows(out, column, start, sortedValues(test.values));
      break;
    case "like": {
      const { bytes, offsets } = column;
      for (let i = 0; i < out.length; i++) {
        out[i] = Number(test.matches(bytes, offsets[start + i], offsets[start + i + 1]));
      }
    }
  }
  if ("negated" in test && test.negated) invert(out);
  if (column.valid) intersect(out, column.valid.subarray(start));
  if (test.kind === "null") invert(out);
}

function compareRows(
  out: Uint8Array,
  column: Column,
  start: number,
  op: Comparison,
  value: Scalar,
): void {
  if (typeof value === "object") {
    compareTexts(out, column.bytes, column.offsets.subarray(start), op, value);
  } else if (typeof value === "bigint") {
    compareLongs(out, column.words().subarray(2 * start), op, value);
  } else {
    compareNumbers(out, numbersOf(column).subarray(start), op, Number(value));
  }
}

/** The values have the column's type, and are sorted. */
function findRows(out: Uint8Array, column: Column, start: number, values: readonly Scalar[]): void {
  if (column.width === 0) {
    findTexts(out, column.bytes, column.offsets.subarray(start), values as readonly Uint8Array[]);
  } else if (column.type === "INT64" || column.type === "TIMESTAMP") {
    findLongs(out, column.words().subarray(2 * start), values as readonly bigint[]);
  } else {
    findNumbers(out, numbersOf(column).subarray(start), values as readonly (number | boolean)[]);
  }
}

function numbersOf(column: Column): Numbers {
  switch (column.type) {
    case "BOOLEAN":
      return column.bytes;
    case "FLOAT":
      return column.float32();
    case "DOUBLE":
      return column.float64();
    default:
      return column.int32();
  }
}

function intersect(out: Uint8Array, other: Uint8Array): void {
  for (let i = 0; i < out.length; i++) out[i] &= other[i];
}

function unite(out: Uint8Array, other: Uint8Array): void {
  for (let i = 0; i < out.length; i++) out[i] |= other[i];
}

function invert(out: Uint8Array): void {
  for (let i = 0; i < out.length; i++) out[i] ^= 1;
}
