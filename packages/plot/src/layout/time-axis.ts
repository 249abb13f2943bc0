import { type TimePrecision, TsFileError } from "@tsfile-js/core";
import { formatTimestamp } from "@tsfile-js/core/internal/text";
import { NANOS_PER, type TimeRange } from "@tsfile-js/core/internal/time";
import { likelyPrecision } from "../series/times.js";

export interface TimeAxis {
  /** A time's place on the axis, in milliseconds. */
  readonly place: (tick: bigint) => number;
  readonly domain: [number, number];
  /** Set if places count from this instant, because Dates are too coarse for the data. */
  readonly origin?: string;
}

const LATEST_DATE = 8.64e15;

export function timeAxisOf(
  { start, end }: TimeRange,
  known: bigint | undefined,
  needsDates: boolean,
): TimeAxis {
  const nanos = known ?? NANOS_PER[likelyUnitOf({ start, end })];
  const millis = Number(nanos) / 1e6;

  if (!needsDates && millis < 1 && end > start && Number(end - start) * millis < 1000) {
    const place = (tick: bigint): number => Number(tick - start) * millis;
    return { place, domain: [0, place(end)], origin: formatTimestamp(start, Number(nanos)) };
  }
  const place = (tick: bigint): number => Number(tick) * millis;
  if (Math.max(-place(start), place(end)) > LATEST_DATE) {
    throw new TsFileError(
      "INVALID_DATA",
      `The times from ${start} to ${end} lie beyond the calendar. Check \`timePrecision\`.`,
    );
  }
  // A lone instant gets a second to each side.
  const margin = end === start ? 1000 : 0;
  return { place, domain: [place(start) - margin, place(end) + margin] };
}

export function likelyUnitOf({ start, end }: TimeRange): TimePrecision {
  return likelyPrecision(end > -start ? end : start);
}

/** The ticks of a short span name neither the day nor its half, and no tick names the zone. */
export function spanText({ domain, origin }: TimeAxis): string | undefined {
  if (origin) return undefined;
  const [first, last] = domain.map((time) =>
    new Date(time)
      .toISOString()
      .replace("T", " ")
      .replace(/\.\d+Z$/, ""),
  );
  return `${first === last ? first : `${first} to ${last}`} UTC`;
}
