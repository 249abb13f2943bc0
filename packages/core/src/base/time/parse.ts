// Reads dates and times from text, for SQL, filters and options alike. It takes the spellings of
// ISO 8601 and those of Spark, which lets leading zeros and trailing parts be left out.
import { daysOfDate } from "./calendar.js";
import { NANOS_PER_SECOND } from "./units.js";

/** A time of day. */
export interface Clock {
  /** Seconds since midnight. */
  readonly seconds: number;
  readonly nanos: number;
  /** Seconds ahead of UTC, if the text says. */
  readonly offset: number | undefined;
}

export interface ParsedTime {
  /** Nanoseconds since 1970. */
  readonly nanos: bigint;
  /** Whether the text had no offset, so that `nanos` is what a clock in some zone shows. */
  readonly isLocal: boolean;
}

const DATE = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/i;
const CLOCK = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:[.,](\d{0,9}))?)? ?([^\d\s]\S*)?)?$/;
const OFFSET = /^(?:Z|UTC|GMT)?(?:([+\-−])(\d\d?)(?::?(\d\d))?)?$/i;

/** Days since 1970, or undefined if the text is no day. As in Spark, a time after it is ignored. */
export function parseDay(text: string): number | undefined {
  const match = DATE.exec(text.trim());
  return match ? daysOfMatch(match) : undefined;
}

/** Undefined if the text is no time, or names a day or an hour that does not exist. */
export function parseTime(text: string): ParsedTime | undefined {
  const date = DATE.exec(text.trim());
  const time = date && CLOCK.exec(date.at(4) ?? "0");
  if (!date || !time) return undefined;

  const days = daysOfMatch(date);
  const clock = clockOf(time[1], time.at(2), time.at(3), time.at(4), time.at(5));
  if (days === undefined || !clock) return undefined;

  const seconds = days * 86_400 + clock.seconds - (clock.offset ?? 0);
  const nanos = BigInt(seconds) * NANOS_PER_SECOND + BigInt(clock.nanos);
  return { nanos, isLocal: clock.offset === undefined };
}

/**
 * Nanoseconds since 1970 of text that is UTC unless it has an offset. It is for places that also
 * take counts of ticks, so four bare digits do not pass for a year.
 */
export function parseInstant(text: string): bigint | undefined {
  return text.includes("-") ? parseTime(text)?.nanos : undefined;
}

function daysOfMatch(date: RegExpExecArray): number | undefined {
  return daysOfDate(Number(date[1]), Number(date.at(2) ?? 1), Number(date.at(3) ?? 1));
}

/** Puts a time of day together from its written parts. Undefined if one is out of range. */
export function clockOf(
  hour: string,
  minute = "0",
  second = "0",
  fraction = "",
  zone = "",
): Clock | undefined {
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  const offset = parseOffset(zone);
  if (zone !== "" && offset === undefined) return undefined;

  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second);
  return { seconds, nanos: Number(fraction.padEnd(9, "0")), offset };
}

/** Seconds ahead of UTC for text such as `Z`, `+05:30` or `GMT-8`. Java allows up to 18 hours. */
export function parseOffset(text: string): number | undefined {
  const match = text === "" ? null : OFFSET.exec(text);
  if (!match) return undefined;

  const minutes = Number(match.at(3) ?? 0);
  const seconds = (Number(match.at(2) ?? 0) * 60 + minutes) * 60;
  if (minutes > 59 || seconds > 18 * 3600) return undefined;
  return match[1] === "+" || seconds === 0 ? seconds : -seconds;
}
