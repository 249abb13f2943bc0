/** The unit of a file's times. */
export type TimePrecision = "ms" | "us" | "ns";

/** Nanoseconds in one tick of a file's time. */
export const NANOS_PER: Record<TimePrecision, bigint> = { ms: 1_000_000n, us: 1_000n, ns: 1n };

export const NANOS_PER_SECOND = 1_000_000_000n;

export const NANOS_PER_DAY = 86_400_000_000_000n;

export const MILLISECONDS_PER_DAY = 86_400_000;

/** Nanoseconds in each of Arrow's units, by the number of its `TimeUnit`. */
export const NANOS_PER_UNIT = [NANOS_PER_SECOND, NANOS_PER.ms, NANOS_PER.us, NANOS_PER.ns];

/** Division that rounds down also before 1970. The divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}

/** A TsFile never counts in seconds, but a query's result or another file may. */
export type TickUnit = "s" | TimePrecision;

/** In the order of Arrow's `TimeUnit`. */
export const TICK_UNITS: readonly TickUnit[] = ["s", "ms", "us", "ns"];

export const UNIT_NAMES = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
};
