import type { Scalar } from "../../base/types.js";
import type { ColumnTest } from "./condition.js";
import { compareScalars, holds, leastFrom } from "./scalars.js";
import { passes } from "./simplify.js";

/** The least and greatest of some values, none of which is NaN. A DATE is days since 1970. */
export interface Bounds {
  readonly min: Scalar;
  readonly max: Scalar;
}

/**
 * Whether a value within the bounds could pass. Bounds say nothing of nulls, so a test for null
 * always could.
 */
export function mayMatch(test: ColumnTest, bounds: Bounds): boolean {
  if (test.kind === "null" || test.kind === "present") return true;
  if (compareScalars(bounds.min, bounds.max) === 0) return passes(test, bounds.min);
  if (test.kind === "like") return true;

  const { min, max } = trusted(bounds);
  /** The order of the greatest possible value against a constant. */
  const orderOfMax = (value: Scalar): number => {
    if (typeof max !== "object" || typeof value !== "object") return compareScalars(max, value);
    // Text may go on after its bound, so it can exceed whatever starts with the bound.
    return compareScalars(max, value.subarray(0, max.length)) < 0 ? -1 : 1;
  };

  if (test.kind === "in") {
    if (test.negated) return true;
    const candidate = leastFrom(test.values, min);
    return candidate !== undefined && orderOfMax(candidate) >= 0;
  }
  switch (test.op) {
    case "!=":
      return true;
    case "=":
      return compareScalars(min, test.value) <= 0 && orderOfMax(test.value) >= 0;
    case "<":
    case "<=":
      return holds(test.op, compareScalars(min, test.value));
    default:
      return holds(test.op, orderOfMax(test.value));
  }
}

/**
 * Writers disagree on whether bytes are signed when they compare texts. This keeps only what holds
 * either way: the prefix that both bounds have, and the next byte if it is ASCII in both.
 */
function trusted(bounds: Bounds): Bounds {
  const { min, max } = bounds;
  if (typeof min !== "object" || typeof max !== "object") return bounds;

  const shortest = Math.min(min.length, max.length);
  let length = 0;
  while (length < shortest && min[length] === max[length]) length++;
  if (length < shortest && min[length] < max[length] && max[length] < 0x80) length++;
  return { min: min.subarray(0, length), max: max.subarray(0, length) };
}
