// Computes the statistics of the values that are being written.
import { MAX_TIME, MIN_TIME, type TimeRange } from "../../base/time/ranges.js";
import type { DataType, Scalar } from "../../base/types.js";
import { compareBytes, compareScalars } from "../../columns/filter/scalars.js";
import type { EncodeKernels } from "../codecs/encode-kernels.js";
import { workspace } from "../codecs/workspace.js";
import type { ValueSummary } from "../types.js";

export interface Tally extends TimeRange {
  readonly count: number;
  readonly values: ValueSummary;
}

export const NO_POINTS: Tally = { count: 0, start: MAX_TIME, end: MIN_TIME, values: {} };

/** Summarizes `count` values (at least one) that lie in the workspace. */
export function summarize(
  kernels: EncodeKernels,
  type: DataType,
  values: number,
  count: number,
): ValueSummary {
  const out = workspace.allocate(24);
  const { view } = workspace;

  function extremes(width: number, read: (address: number) => Scalar): ValueSummary {
    const [min, max] = [read(out), read(out + 8)];
    const ends = { first: read(values), last: read(values + width * (count - 1)) };
    // The least is above the greatest only if every value is NaN.
    return min > max ? { ...ends, min: NaN, max: NaN } : { ...ends, min, max };
  }
  const wholeSum = (): bigint => view.getBigInt64(out + 16, true);
  const realSum = (): number => view.getFloat64(out + 16, true);

  switch (type) {
    case "BOOLEAN":
      kernels.summarizeBooleans(values, count, out);
      return { ...extremes(1, (at) => view.getUint8(at) === 1), sum: wholeSum() };
    case "INT32":
    case "DATE":
      kernels.summarizeInt32(values, count, out);
      return { ...extremes(4, (at) => view.getInt32(at, true)), sum: wholeSum() };
    case "INT64":
    case "TIMESTAMP":
      kernels.summarizeInt64(values, count, out);
      return { ...extremes(8, (at) => view.getBigInt64(at, true)), sum: realSum() };
    case "FLOAT":
      kernels.summarizeFloat32(values, count, out);
      return { ...extremes(4, (at) => view.getFloat32(at, true)), sum: realSum() };
    case "DOUBLE":
      kernels.summarizeFloat64(values, count, out);
      return { ...extremes(8, (at) => view.getFloat64(at, true)), sum: realSum() };
    case "TEXT":
    case "STRING":
      return summarizeTexts(values, count, type === "STRING");
    case "BLOB":
      return {};
  }
}

function summarizeTexts(values: number, count: number, hasExtremes: boolean): ValueSummary {
  const offsets = new Int32Array(workspace.buffer, values, count + 1);
  const bytes = workspace.bytes.subarray(values + offsets.byteLength);
  const textAt = (row: number): Uint8Array => bytes.subarray(offsets[row], offsets[row + 1]);
  const ends = { first: textAt(0).slice(), last: textAt(count - 1).slice() };
  if (!hasExtremes) return ends;

  let min = textAt(0);
  let max = min;
  for (let row = 1; row < count; row++) {
    if (compareBytes(bytes, offsets[row], offsets[row + 1], min) < 0) min = textAt(row);
    else if (compareBytes(bytes, offsets[row], offsets[row + 1], max) > 0) max = textAt(row);
  }
  return { ...ends, min: min.slice(), max: max.slice() };
}

export function joinTallies(earlier: Tally, later: Tally): Tally {
  if (earlier.count === 0) return later;
  if (later.count === 0) return earlier;
  const [a, b] = [earlier.values, later.values];
  return {
    count: earlier.count + later.count,
    start: earlier.start,
    end: later.end,
    values: {
      min: further(a.min, b.min, -1),
      max: further(a.max, b.max, 1),
      first: a.first,
      last: b.last,
      sum: total(a.sum, b.sum),
    },
  };
}

function further(a: Scalar | undefined, b: Scalar | undefined, sign: number): Scalar | undefined {
  if (a === undefined || Number.isNaN(a)) return b;
  if (b === undefined || Number.isNaN(b)) return a;
  return sign * compareScalars(b, a) > 0 ? b : a;
}

function total(a: ValueSummary["sum"], b: ValueSummary["sum"]): ValueSummary["sum"] {
  if (a === undefined || b === undefined) return undefined;
  return typeof a === "bigint" && typeof b === "bigint" ? a + b : Number(a) + Number(b);
}
