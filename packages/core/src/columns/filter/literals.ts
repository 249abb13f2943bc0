import { floorDivide, NANOS_PER, NANOS_PER_DAY, parseInstant } from "../../base/time/instants.js";

/** A Date that remembers the digits after its milliseconds. */
class PreciseDate extends Date {
  readonly nanos: bigint;

  constructor(nanos: bigint) {
    super(Number(floorDivide(nanos, NANOS_PER.ms)));
    this.nanos = nanos;
  }
}

export function nanosOfDate(date: Date): bigint {
  return date instanceof PreciseDate ? date.nanos : BigInt(date.getTime()) * NANOS_PER.ms;
}

/** Days since 1970 of the date as it is written. Like Spark, this ignores a time and a zone. */
export function parseDay(text: string): bigint | undefined {
  if (parseInstant(text) === undefined) return undefined;
  const midnight = parseInstant(text.slice(0, "YYYY-MM-DD".length));
  return midnight === undefined ? undefined : midnight / NANOS_PER_DAY;
}

export function dateLiteral(text: string): Date | undefined {
  const day = parseDay(text);
  return day === undefined ? undefined : dateAt(day * NANOS_PER_DAY);
}

export function timestampLiteral(text: string): Date | undefined {
  const nanos = parseInstant(text);
  return nanos === undefined ? undefined : dateAt(nanos);
}

function dateAt(nanos: bigint): Date {
  if (nanos % NANOS_PER.ms !== 0n) return new PreciseDate(nanos);
  return new Date(Number(nanos / NANOS_PER.ms));
}

export function bytesLiteral(hex: string): Uint8Array | undefined {
  if (!/^[\da-f]*$/i.test(hex)) return undefined;
  const pairs = (hex.length % 2 === 0 ? hex : `0${hex}`).match(/../g) ?? [];
  return Uint8Array.from(pairs, (pair) => parseInt(pair, 16));
}

/**
 * The value of a number token: a bigint if it is whole and past 2^53. Undefined if it is too large
 * for a double, or if a double would lose its fraction and so make it equal to an integer.
 */
export function numberLiteral(text: string): number | bigint | undefined {
  const whole = /^(\d+)(?:L|\.0*)?$/i.exec(text)?.[1];
  if (whole !== undefined) {
    return Number.isSafeInteger(Number(whole)) ? Number(whole) : BigInt(whole);
  }

  const value = /f$/i.test(text) ? Math.fround(parseFloat(text)) : Number(text);
  const lostFraction = Number.isInteger(value) && /^\d*\.0*[1-9]\d*$/.test(text);
  return Number.isFinite(value) && !lostFraction ? value : undefined;
}
