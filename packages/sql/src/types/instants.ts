// SQL counts days and microseconds in bigints. These functions put core's times in those units.
import { parseDay, parseTime, type Zone } from "@tsfile-js/core/internal/time";

export const MICROS_PER_DAY = 86_400_000_000n;

/** Spellings that we read and Spark does not: a comma, a small letter, a zone without seconds. */
const BEYOND_SPARK = /[a-z,−]|[ T]\d+:\d+ ?[A-Z+-]/;

export function daysOf(text: string): bigint | undefined {
  const days = parseDay(text);
  return days === undefined ? undefined : BigInt(days);
}

/** Without an offset, the value is what a clock in the session's zone shows. */
export function microsOf(text: string): { value: bigint; isLocal: boolean } | undefined {
  // Spark drops the digits after the microseconds, however many there are.
  const time = parseTime(text.replace(/([.,]\d{6})\d+/, "$1"));
  return time && { value: time.nanos / 1000n, isLocal: time.isLocal };
}

/** Whether Spark's `try_cast` gives null for this text, although `microsOf` may read it. */
export function isBeyondSpark(text: string): boolean {
  return BEYOND_SPARK.test(text);
}

export function fromLocal(micros: bigint, zone: Zone): bigint {
  return zone.fromLocal(micros * 1000n) / 1000n;
}

/**
 * A time moved as Spark moves it: whole days follow the calendar, and the rest is time that passes.
 * Of a clock time that comes twice, it takes the one with the offset that it started from.
 */
export function later(micros: bigint, span: bigint, zone: Zone): bigint {
  const rest = span % MICROS_PER_DAY;
  const days = span - rest;
  if (days === 0n) return micros + rest;
  const local = zone.toLocal(micros * 1000n) / 1000n + days;
  const keepsOffset = zone.toLocal((micros + days) * 1000n) / 1000n === local;
  return (keepsOffset ? micros + days : fromLocal(local, zone)) + rest;
}

/** The longest period that divides both of two spans. */
export function commonDivisor(a: bigint, b: bigint): bigint {
  if (b !== 0n) return commonDivisor(b, a % b);
  return a < 0n ? -a : a;
}
