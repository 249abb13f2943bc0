// The constants that filter text can spell and a plain JavaScript value cannot.

import { parseNumber } from "../../base/text/literals.js";
import { parseDay, type ParsedTime, parseTime } from "../../base/time/parse.js";
import { floorDivide, NANOS_PER, NANOS_PER_DAY } from "../../base/time/units.js";

/** A `date '...'` or `timestamp '...'`. Its instant may depend on a zone that is given later. */
export class TimeLiteral extends Date {
  readonly type: "date" | "timestamp";
  readonly time: ParsedTime;

  constructor(type: TimeLiteral["type"], time: ParsedTime) {
    super(Number(floorDivide(time.nanos, NANOS_PER.ms)));
    this.type = type;
    this.time = time;
  }
}

/** A number with the suffix D. Unlike other numbers, it is not rounded to meet a FLOAT column. */
export class DoubleLiteral extends Number {}

export function dateLiteral(text: string): TimeLiteral | undefined {
  const day = parseDay(text);
  if (day === undefined) return undefined;
  return new TimeLiteral("date", { nanos: BigInt(day) * NANOS_PER_DAY, isLocal: true });
}

export function timestampLiteral(text: string): TimeLiteral | undefined {
  const time = parseTime(text);
  return time && new TimeLiteral("timestamp", time);
}

/**
 * The value of a number token: a bigint if it is whole and past 2^53. Undefined if it is too large
 * for a double, or if a double would lose its fraction and so make it equal to an integer.
 */
export function numberLiteral(text: string, isNegative: boolean): number | bigint | undefined {
  const { digits = "NaN", suffix } = parseNumber(text) ?? {};
  const signed = isNegative ? `-${digits}` : digits;
  const value = suffix === "f" ? Math.fround(Number(signed)) : Number(signed);
  if (suffix !== "f" && suffix !== "d") {
    const whole = /^(-?\d+)(?:\.0*)?$/.exec(signed)?.[1];
    if (whole !== undefined) return Number.isSafeInteger(value) ? value : BigInt(whole);
    if (Number.isInteger(value) && /^\d*\.0*[1-9]\d*$/.test(digits)) return undefined;
  }
  if (!Number.isFinite(value)) return undefined;
  const needsMark = suffix === "d" && Math.fround(value) !== value;
  return needsMark ? (new DoubleLiteral(value) as number) : value;
}
