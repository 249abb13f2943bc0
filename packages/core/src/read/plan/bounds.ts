import { daysFromStoredDate } from "../../base/time/calendar.js";
import { intersect, type TimeRange, type TimeRanges } from "../../base/time/ranges.js";
import type { DataType, StoredType } from "../../base/types.js";
import type { Bounds } from "../../columns/filter/prune.js";
import type { Encoding, Statistics } from "../../tsfile/types.js";
import { fitsIn } from "../../tsfile/widening.js";

const LOSSLESS_FOR_FLOATS: readonly Encoding[] = ["PLAIN", "GORILLA", "GORILLA_V1", "CHIMP"];

/**
 * The least magnitude at which old writers' rounding encodings cut a value down to the largest
 * integer: a FLOAT at four decimals, a DOUBLE at nine.
 */
const CUT_OFF = { FLOAT: 2 ** 31 / 1e4, DOUBLE: 2 ** 63 / 1e9 };

/**
 * Limits within which every decoded value lies, in the terms of the column's type; undefined if the
 * statistics give none. `encoding` is unknown until a chunk's header has been read.
 */
export function boundsOf(
  statistics: Statistics,
  type: StoredType,
  columnType: DataType,
  encoding?: Encoding,
): Bounds | undefined {
  if (!fitsIn(type, columnType)) return undefined;
  const { min, max, sum } = statistics.values();
  if (type === "BOOLEAN" && sum !== undefined) {
    return { min: Number(sum) === statistics.count, max: Number(sum) > 0 };
  }
  if (min === undefined || max === undefined) return undefined;
  if (typeof min !== "number" || typeof max !== "number") return { min, max };

  if (type === "FLOAT" || type === "DOUBLE") {
    // Minimum and maximum pass over a NaN, but the sum keeps it.
    if (Number.isNaN(sum) || !(min <= max)) return undefined;
    const isExact = encoding !== undefined && isLossless(type, encoding);
    return isExact ? { min, max } : allowForRounding(min, max, CUT_OFF[type]);
  }
  if (type === "DATE") {
    const [first, last] = [min, max].map(daysFromStoredDate);
    return first === undefined || last === undefined ? undefined : { min: first, max: last };
  }
  return columnType === "INT64" ? { min: BigInt(min), max: BigInt(max) } : { min, max };
}

/** Where a chunk's or page's lowest and highest decoded value lie. */
export type Extremes = Record<"min" | "max", { atLeast: number | bigint; atMost: number | bigint }>;

/** Undefined for text, whose order differs between writers, and where there are no bounds. */
export function extremesOf(
  statistics: Statistics,
  type: StoredType,
  encoding?: Encoding,
): Extremes | undefined {
  const bounds =
    type === "VECTOR" || type === "OBJECT" ? undefined : boundsOf(statistics, type, type, encoding);
  if (!bounds || bounds.min instanceof Uint8Array) return undefined;
  const [min, max] = [bounds.min, bounds.max].map((bound) =>
    typeof bound === "bigint" ? bound : Number(bound),
  );
  const isRounded =
    (type === "FLOAT" || type === "DOUBLE") && !(encoding && isLossless(type, encoding));
  if (!isRounded) return { min: { atLeast: min, atMost: min }, max: { atLeast: max, atMost: max } };
  const magnitude = Math.max(-Number(min), Number(max));
  if (magnitude >= CUT_OFF[type]) return undefined;
  const slack = 1 + magnitude * 4e-6;
  return {
    min: { atLeast: min, atMost: Number(min) + slack },
    max: { atLeast: Number(max) - slack, atMost: max },
  };
}

/** Whether an encoding gives back exactly the values that the statistics describe. */
export function isLossless(type: StoredType, encoding: Encoding): boolean {
  return (type !== "FLOAT" && type !== "DOUBLE") || LOSSLESS_FOR_FLOATS.includes(encoding);
}

/** Statistics are taken before an encoding rounds the values, at worst to whole numbers. */
function allowForRounding(min: number, max: number, cutOff: number): Bounds {
  const low = Math.floor(Math.min(min, cutOff));
  const high = Math.ceil(Math.max(max, -cutOff));
  return { min: low - Math.abs(low) * 1e-6, max: high + Math.abs(high) * 1e-6 };
}

/** How many points lie within `times`, if they are spread evenly. */
export function likelyPoints(statistics: Statistics, times: TimeRanges): number {
  if (statistics.count === 0) return 0;
  const lengthOf = ({ start, end }: TimeRange): number => Number(end - start + 1n);
  const covered = intersect(times, [statistics]).reduce((sum, part) => sum + lengthOf(part), 0);
  return covered === 0 ? 0 : (statistics.count * covered) / lengthOf(statistics);
}
