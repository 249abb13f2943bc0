import { TsFileError } from "@tsfile-js/core";
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import {
  isTemporal,
  NANOS_PER_TICK,
  nanosPerTick,
  OUR_DAYS,
  recentUnit,
  type Times,
  type UnitFinder,
} from "@tsfile-js/plot/internal/series";
import { type Field, TimestampNanosecond } from "apache-arrow";
import { commonClock, markedUnit, showsOurDays } from "../macros/clock.js";

/** Grafana takes any timestamp for nanoseconds. */
export const TIME_TYPE = new TimestampNanosecond();

/**
 * Finds the unit of a computed time. It is that of the query's tables, unless the value would lie
 * in early 1970 in that unit and is a recent date in a coarser one. Seconds also look like the
 * milliseconds of a clock that started at zero, so they need a panel that starts at a recent date.
 */
export function unitFinder(timeFields: ReadonlyMap<string, Field>, from: number): UnitFinder {
  return (field, first) => {
    if (isTemporal(field)) return nanosPerTick(field);
    const marked = markedUnit(field.metadata);
    if (marked) return NANOS_PER[marked];

    const recent = recentUnit(first);
    if (recent === "s" && showsOurDays(from)) return NANOS_PER_TICK.s;
    const clock = commonClock(timeFields.values(), `the column ${field.name}`);
    const usual = NANOS_PER[clock === "timestamp" ? "ms" : clock];
    if (recent === undefined || recent === "s") return usual;
    return NANOS_PER[recent] > usual ? NANOS_PER[recent] : usual;
  };
}

/** Without a factor there is no valid time. */
export function toNanos(name: string, { times, valid }: Times, factor = 1n): BigInt64Array {
  // Read from an array, these are compared and multiplied without making a BigInt for each row.
  const limits = BigInt64Array.of(OUR_DAYS.end / factor, -OUR_DAYS.end / factor, factor);
  const nanos = new BigInt64Array(times.length);
  for (let row = 0; row < times.length; row++) {
    if (valid?.[row] === 0) continue;
    if (times[row] > limits[0] || times[row] < limits[1]) throw outOfRange(name, times[row]);
    nanos[row] = BigInt.asIntN(64, times[row] * limits[2]);
  }
  return nanos;
}

function outOfRange(name: string, tick: bigint): TsFileError {
  return new TsFileError(
    "INVALID_DATA",
    `Column ${name} holds ${tick}, which is outside Grafana's years 1678 to 2262. Check the ` +
      "source's time precision, or cast the column to text.",
  );
}
