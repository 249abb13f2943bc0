import { daysFromStoredDate } from "../base/time/calendar.js";
import type { Scalar } from "../base/types.js";
import { Column } from "../columns/column.js";
import { gather, rowsOf } from "../columns/select.js";
import { boundsOf, isLossless } from "../read/plan/bounds.js";
import type { OpenChunk } from "../tsfile/decode/open-chunk.js";
import type { Statistics } from "../tsfile/types.js";

type Numbers = Uint8Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

/** Says how a decoded chunk contradicts its own statistics or its pages', if it does. */
export function compareWithStatistics(
  chunk: OpenChunk,
  allTimes: Column,
  allValues: Column,
): string | undefined {
  const times = withoutNulls(allTimes, allValues).int64();
  const values = withoutNulls(allValues, allValues);
  const { statistics } = chunk.chunk;
  if (values.length !== statistics.count) {
    return `it holds ${values.length} values, but its statistics count ${statistics.count}`;
  }
  let problem = comparePart(chunk, statistics, times, values, 0);
  let start = 0;
  for (const page of chunk.header.isSinglePage ? [] : chunk.pages) {
    problem ??= comparePart(chunk, page.statistics, times, values, start);
    start += page.statistics.count;
  }
  return problem;
}

function withoutNulls(column: Column, { valid, length }: Column): Column {
  if (!valid) return column;
  const packed = new Column(column.type);
  gather(packed, column, rowsOf(valid.subarray(0, length)));
  return packed;
}

function comparePart(
  chunk: OpenChunk,
  statistics: Statistics,
  allTimes: BigInt64Array,
  column: Column,
  start: number,
): string | undefined {
  const end = start + statistics.count;
  if (start === end) return undefined;
  const times = extremesOf(allTimes.subarray(start, end));
  if (times.min !== statistics.start || times.max !== statistics.end) {
    return `its times run from ${times.min} to ${times.max}, but its statistics say ${statistics.start} to ${statistics.end}`;
  }
  // Among unsorted times, writers disagree on which value is the first.
  const isSorted = allTimes[start] === times.min && allTimes[end - 1] === times.max;
  const isExact = isLossless(chunk.type, chunk.header.encoding);
  return (
    (isSorted && isExact ? compareEnds(statistics, column, start, end) : undefined) ??
    (column.width > 0
      ? compareNumbers(chunk, statistics, numbersOf(column).subarray(start, end))
      : undefined)
  );
}

function compareEnds(
  statistics: Statistics,
  column: Column,
  start: number,
  end: number,
): string | undefined {
  const { first, last } = statistics.values();
  for (const [name, stored, row] of [
    ["first", first, start],
    ["last", last, end - 1],
  ] as const) {
    if (stored === undefined) continue;
    const expected = show(column.type === "DATE" ? daysFromStoredDate(Number(stored)) : stored);
    const found = show(valueAt(column, row));
    if (found !== expected)
      return `its ${name} value is ${found}, but its statistics say ${expected}`;
  }
  return undefined;
}

function compareNumbers(
  chunk: OpenChunk,
  statistics: Statistics,
  values: Numbers,
): string | undefined {
  const { type, header } = chunk;
  const bounds = boundsOf(statistics, type, type, header.encoding);
  if (!bounds) return undefined;
  const [low, high] = [bounds.min, bounds.max].map((bound) =>
    typeof bound === "bigint" ? bound : Number(bound),
  );
  const { min, max } = extremesOf(values);
  const isExact = isLossless(type, header.encoding);
  if (min < low || max > high || (isExact && (min > low || max < high))) {
    return `its values run from ${min} to ${max}, but its statistics say ${low} to ${high}`;
  }

  const { sum } = statistics.values();
  if (sum === undefined || !isExact || type === "DATE") return undefined;
  let total = 0;
  let magnitude = 0;
  for (const value of values) {
    total += Number(value);
    magnitude += Math.abs(Number(value));
  }
  // Writers add in another order, and C++ in lower precision.
  const isOff = Math.abs(total - Number(sum)) > 1e-6 * magnitude;
  return isOff ? `its values add up to ${total}, but its statistics say ${sum}` : undefined;
}

function extremesOf(values: Numbers): { min: number | bigint; max: number | bigint } {
  let min = values[0];
  let max = values[0];
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}

function numbersOf(column: Column): Numbers {
  if (column.type === "FLOAT") return column.float32();
  if (column.type === "DOUBLE") return column.float64();
  if (column.width === 1) return column.bytes.subarray(0, column.length);
  return column.width === 4 ? column.int32() : column.int64();
}

function valueAt(column: Column, row: number): Scalar {
  if (column.width === 0)
    return column.bytes.subarray(column.offsets[row], column.offsets[row + 1]);
  return column.width === 1 ? column.bytes[row] === 1 : numbersOf(column)[row];
}

function show(value: Scalar | undefined): string {
  if (!(value instanceof Uint8Array)) return String(value);
  return JSON.stringify(new TextDecoder("utf-8", { ignoreBOM: true }).decode(value.slice()));
}
