import { oncePer } from "../../base/once-per.js";
import type { Scalar } from "../../base/types.js";
import type { Comparison } from "./predicate.js";

/**
 * Orders two values of one type as Spark does: NaN equals itself and is above everything, the two
 * zeros are equal, and bytes are unsigned.
 */
export function compareScalars(a: Scalar, b: Scalar): number {
  if (typeof a === "object" && typeof b === "object") return compareBytes(a, 0, a.length, b);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Orders the bytes from `start` to `end` against all of `other`. */
export function compareBytes(
  bytes: Uint8Array,
  start: number,
  end: number,
  other: Uint8Array,
): number {
  const shared = Math.min(end - start, other.length);
  for (let i = 0; i < shared; i++) {
    const difference = bytes[start + i] - other[i];
    if (difference !== 0) return difference;
  }
  return end - start - other.length;
}

/** Whether a comparison is true of operands whose order has the sign of `order`. */
export function holds(op: Comparison, order: number): boolean {
  switch (op) {
    case "=":
      return order === 0;
    case "!=":
      return order !== 0;
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
  }
}

/** The distinct values in ascending order. A list is sorted once, however often it is used. */
export const sortedValues = oncePer((values: readonly Scalar[]): readonly Scalar[] => {
  const sorted = values.toSorted(compareScalars);
  return sorted.filter((value, i) => i === 0 || compareScalars(sorted[i - 1], value) !== 0);
});

/** The least of `values` that is at or above `bound`. */
export function leastFrom(values: readonly Scalar[], bound: Scalar): Scalar | undefined {
  const sorted = sortedValues(values);
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareScalars(sorted[middle], bound) < 0) low = middle + 1;
    else high = middle;
  }
  return sorted.at(low);
}

export function includesValue(values: readonly Scalar[], value: Scalar): boolean {
  const found = leastFrom(values, value);
  return found !== undefined && compareScalars(found, value) === 0;
}
