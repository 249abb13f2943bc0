/** Nanoseconds in one tick of a file's time. */
export const NANOS_PER: Record<TimePrecision, bigint> = { ms: 1_000_000n, us: 1_000n, ns: 1n };

export const NANOS_PER_DAY = 86_400_000_000_000n;

export interface CivilDate {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;
}

const DATE_TEXT = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](.+))?$/i;
const CLOCK_TEXT = /^(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(Z|UTC|[+-].+)?$/i;
const OFFSET_TEXT = /^([+-])(\d\d)(?::?(\d\d))?$/;

/** Days from 0000-03-01 to 1970-01-01. Years that start in March have their leap day last. */
const EPOCH_DAY = 719_468;

/**
 * Nanoseconds since 1970 of an ISO date or date-time, which is UTC unless it has a zone.
 * Undefined for any other text, and for a day or an hour that does not exist.
 */
export function parseInstant(text: string): bigint | undefined {
  const match = DATE_TEXT.exec(text);
  if (!match) return undefined;

  const [year, month, day] = match.slice(1, 4).map(Number);
  const days = daysFromCivil(year, month, day);
  const actual = civilFromDays(days);
  if (actual.month !== month || actual.day !== day) return undefined;

  const clock = parseClock(match.at(4) ?? "00:00");
  return clock === undefined ? undefined : BigInt(days) * NANOS_PER_DAY + clock;
}

/** Nanoseconds from midnight UTC, which a zone may push into another day. */
function parseClock(text: string): bigint | undefined {
  const match = CLOCK_TEXT.exec(text);
  if (!match) return undefined;

  const hour = Number(match[1]);
  const minute = Number(match[2]);
  const second = Number(match.at(3) ?? 0);
  const offset = offsetMinutes(match.at(5) ?? "Z");
  if (hour > 23 || minute > 59 || second > 59 || offset === undefined) return undefined;

  const seconds = (hour * 60 + minute - offset) * 60 + second;
  const fraction = (match.at(4) ?? "").padEnd(9, "0");
  return BigInt(seconds) * 1_000_000_000n + BigInt(fraction);
}

function offsetMinutes(zone: string): number | undefined {
  if (/^(Z|UTC)$/i.test(zone)) return 0;
  const match = OFFSET_TEXT.exec(zone);
  if (!match) return undefined;

  const minutes = Number(match.at(3) ?? 0);
  const total = Number(match[2]) * 60 + minutes;
  if (minutes > 59 || total > 18 * 60) return undefined;
  return match[1] === "-" ? -total : total;
}

/** Days since 1970 in the proleptic Gregorian calendar. The date is not checked. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  const marchMonth = month > 2 ? month - 3 : month + 9;
  return daysBeforeYear(marchYear) + daysBeforeMonth(marchMonth) + day - 1 - EPOCH_DAY;
}

export function civilFromDays(days: number): CivilDate {
  const sinceYearZero = days + EPOCH_DAY;
  // The mean length of a year gives the right year or the one before.
  let marchYear = Math.floor(sinceYearZero / 365.2425);
  if (daysBeforeYear(marchYear + 1) <= sinceYearZero) marchYear++;

  const dayOfYear = sinceYearZero - daysBeforeYear(marchYear);
  const marchMonth = Math.floor((5 * dayOfYear + 2) / 153);
  return {
    year: marchMonth < 10 ? marchYear : marchYear + 1,
    month: marchMonth < 10 ? marchMonth + 3 : marchMonth - 9,
    day: dayOfYear - daysBeforeMonth(marchMonth) + 1,
  };
}

function daysBeforeYear(year: number): number {
  return 365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

/** From March on, every five months have 153 days. */
function daysBeforeMonth(marchMonth: number): number {
  return Math.floor((153 * marchMonth + 2) / 5);
}

/** Division that rounds down also before 1970. The divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}

/** The unit of a file's times, which the file does not record. */
export type TimePrecision = "ms" | "us" | "ns";
