// Some encoders lose values without a trace in the data. Statistics are taken before encoding,
// so they are the only witness.
import type { DataType, Scalar } from "../../base/types.js";
import type { ValueSummary } from "../types.js";
import { workspace } from "./workspace.js";

export type Numbers = Float32Array | Float64Array | Int32Array | BigInt64Array;

/** How far rounding may move a value, as a share of its size or of the page's typical size. */
const FLOAT_DRIFT = 1e-4;
const DOUBLE_DRIFT = 1e-10;

/** A view of decoded values, valid until the workspace next allocates. */
export function viewNumbers(type: DataType, address: number, count: number): Numbers {
  const { buffer } = workspace.memory;
  if (type === "FLOAT") return new Float32Array(buffer, address, count);
  if (type === "DOUBLE") return new Float64Array(buffer, address, count);
  if (type === "INT32" || type === "DATE") return new Int32Array(buffer, address, count);
  return new BigInt64Array(buffer, address, count);
}

/** Whether the statistics could have been taken from exactly these values. */
export function matchesExactly(values: Numbers, summary: ValueSummary): boolean {
  // As doubles, large 64-bit integers that are close would pass for equal.
  if (typeof summary.last === "bigint" && summary.last !== values.at(-1)) return false;
  return matches(values, summary, 0, 0);
}

/** Whether the statistics could have been taken from these values before they were rounded. */
export function matchesRounded(values: Numbers, summary: ValueSummary): boolean {
  if (matchesExactly(values, summary)) return true;
  const drift = values instanceof Float32Array ? FLOAT_DRIFT : DOUBLE_DRIFT;
  return matches(values, summary, drift, typicalSize(values));
}

/** A running sum stays NaN once it has met a NaN or left an infinity, whatever was written. */
export function hasStuckSum(values: Numbers): boolean {
  for (let index = 1; index < values.length; index++) {
    if (Number.isNaN(values[index]) && !Number.isFinite(values[index - 1])) return true;
  }
  return false;
}

function matches(values: Numbers, summary: ValueSummary, drift: number, size: number): boolean {
  const isNear = (actual: number, stated: Scalar | undefined, slack: number): boolean => {
    if (stated === undefined) return true;
    const expected = Number(stated);
    if (!Number.isFinite(expected)) return Object.is(actual, expected);
    return Math.abs(actual - expected) <= slack + drift * Math.abs(expected);
  };
  const slack = drift * size;
  if (!isNear(Number(values.at(-1)), summary.last, slack)) return false;

  const { min, max, sum, magnitude } = measure(values);
  const hasNaN = Number.isNaN(magnitude);
  // A leading NaN stays the stated least and greatest value.
  const isExtreme = (actual: number, stated: Scalar | undefined): boolean =>
    (hasNaN && Number.isNaN(stated)) || isNear(actual, stated, slack);
  if (!isExtreme(min, summary.min) || !isExtreme(max, summary.max)) return false;
  if (hasNaN) return isNear(NaN, summary.sum, 0);

  // Writers may add in another order, which rounds and overflows differently.
  if (magnitude === Infinity) return true;
  return isNear(sum, summary.sum, values.length * (slack + magnitude * Number.EPSILON));
}

function measure(values: Numbers): { min: number; max: number; sum: number; magnitude: number } {
  let min = Infinity;
  let max = -Infinity;
  let sum = 0;
  let magnitude = 0;
  for (let index = 0; index < values.length; index++) {
    const value = Number(values[index]);
    if (value < min) min = value;
    if (value > max) max = value;
    sum += value;
    magnitude += Math.abs(value);
  }
  return { min, max, sum, magnitude };
}

/** The median size, without repeats, so that neither a spike nor a long rest at zero sets it. */
function typicalSize(values: Numbers): number {
  const sizes: number[] = [];
  for (let index = 0; index < values.length; index++) {
    const size = Math.abs(Number(values[index]));
    if (Number.isFinite(size) && values[index] !== values[index - 1]) sizes.push(size);
  }
  return Float64Array.from(sizes).sort()[(sizes.length - 1) >> 1] ?? 0;
}
