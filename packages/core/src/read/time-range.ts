import { TsFileError } from "../base/errors.js";
import { describeValue } from "../base/options/values.js";
import { parseInstant } from "../base/time/parse.js";
import { MAX_TIME, MIN_TIME, type TimeRange } from "../base/time/ranges.js";
import { floorDivide, NANOS_PER, type TimePrecision } from "../base/time/units.js";
import type { TimeValue } from "./read-options.js";

/** The ticks at or after `from` and before `to`. If there are none, the start is after the end. */
export function resolveRange(
  from: TimeValue | undefined,
  to: TimeValue | undefined,
  precision: TimePrecision,
): TimeRange {
  const tick = NANOS_PER[precision];
  const fromNanos = from === undefined ? undefined : nanosOf("from", from, tick);
  const toNanos = to === undefined ? undefined : nanosOf("to", to, tick);
  if (fromNanos !== undefined && toNanos !== undefined && fromNanos > toNanos) {
    throw new TsFileError(
      "INVALID_OPTION",
      `Option \`from\` (${describeValue(from)}) is later than \`to\` (${describeValue(to)}). ` +
        `Swap them, or check \`timePrecision\`: numbers count as ${precision}.`,
    );
  }

  const start = fromNanos === undefined ? MIN_TIME : -floorDivide(-fromNanos, tick);
  const end = toNanos === undefined ? MAX_TIME : floorDivide(toNanos - 1n, tick);
  if (start > MAX_TIME || end < MIN_TIME) return { start: MAX_TIME, end: MIN_TIME };
  return { start: start < MIN_TIME ? MIN_TIME : start, end: end > MAX_TIME ? MAX_TIME : end };
}

function nanosOf(option: string, value: TimeValue, tick: bigint): bigint {
  const refuse = (advice: string): never => {
    const message = `Option \`${option}\` cannot be ${describeValue(value)}. ${advice}`;
    throw new TsFileError("INVALID_OPTION", message);
  };

  if (typeof value === "bigint") return value * tick;
  if (typeof value === "string") {
    if (/^[+-]?\d+$/.test(value)) return BigInt(value) * tick;
    return (
      parseInstant(value) ??
      refuse("Give a whole number, or a real date such as 2024-01-31 or 2024-01-31T08:00:00Z.")
    );
  }
  if (typeof value === "number") {
    if (!Number.isFinite(value)) refuse("Leave it out for a range with an open end.");
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      refuse("A number past 2^53 has lost its last digits: use a bigint.");
    }
    const whole = Math.floor(value);
    return BigInt(whole) * tick + BigInt(Math.ceil((value - whole) * Number(tick)));
  }
  if (Number.isNaN(value.getTime())) refuse("Check the text that it was made from.");
  return BigInt(value.getTime()) * NANOS_PER.ms;
}
