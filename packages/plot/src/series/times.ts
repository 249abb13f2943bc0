/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
// A time column as 64-bit ticks, whichever way Arrow holds it.
import type { TimePrecision } from "@tsfile-js/core";
import { nanosPerValue, PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import {
  NANOS_PER,
  NANOS_PER_UNIT,
  TICK_UNITS,
  type TickUnit,
  type TimeRange,
} from "@tsfile-js/core/internal/time";
import { type Data, type DataType, type Field, type Timestamp, Type } from "apache-arrow";

export const NANOS_PER_TICK: Record<TickUnit, bigint> = { s: 1_000_000_000n, ...NANOS_PER };

/**
 * From 2001 to 2262, in nanoseconds. A count falls in this range in at most one unit, which lets
 * its unit be guessed.
 */
export const OUR_DAYS: TimeRange = { start: 10n ** 18n, end: 2n ** 63n - 1n };

export function isTemporal({ type }: Field<DataType>): boolean {
  return type.typeId === Type.Timestamp || type.typeId === Type.Date;
}

/** Whether a column holds times, also if only its metadata says so. */
export function holdsTimes(field: Field<DataType>): boolean {
  const isMarked = field.metadata.get("tsfile.type") === "TIMESTAMP";
  return isTemporal(field) || (isMarked && field.type.typeId === Type.Int);
}

/** Nanoseconds in a tick. Undefined for integers whose unit nobody has given. */
export function nanosPerTick(
  { type, metadata }: Field<DataType>,
  precision = metadata.get(PRECISION_KEY) as TimePrecision | undefined,
): bigint | undefined {
  if (type.typeId === Type.Duration) return NANOS_PER_UNIT[(type as Timestamp).unit];
  return nanosPerValue(type) ?? (precision && NANOS_PER[precision]);
}

/** The coarsest unit in which a time lies before the year 5000. */
export function likelyPrecision(time: bigint): TimePrecision {
  const size = time < 0n ? -time : time;
  if (size < 10n ** 14n) return "ms";
  return size < 10n ** 17n ? "us" : "ns";
}

/** The unit in which a number is a time of our days, if there is one. */
export function recentUnit(time: bigint): TickUnit | undefined {
  return TICK_UNITS.find((unit) => {
    const nanos = time * NANOS_PER_TICK[unit];
    return nanos >= OUR_DAYS.start && nanos <= OUR_DAYS.end;
  });
}

/** The result may be the column's own buffer. The times of null rows mean nothing. */
export function ticksIn({ values, length }: Pick<Data, "values" | "length">): BigInt64Array {
  const stored = (values as BigInt64Array | BigUint64Array | Float64Array).subarray(0, length);
  if (stored instanceof BigInt64Array) return stored;
  const ticks = new BigInt64Array(length);
  const words = new Int32Array(ticks.buffer);
  for (let row = 0; row < length; row++) {
    const tick = Math.floor(Number(stored[row]));
    words[2 * row] = tick;
    words[2 * row + 1] = Math.floor(tick / 2 ** 32);
  }
  return ticks;
}
