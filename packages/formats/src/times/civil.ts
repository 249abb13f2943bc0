// The many ways in which files write a date, such as `31.01.2024` or `Jan 31, 2024 8:00 pm`.
import { type Clock, clockOf, daysOfDate } from "@tsfile-js/core/internal/time";

export interface Civil {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** Whether the month and the day, which are in the order written, may be the other way round. */
  readonly isAmbiguous?: boolean;
  readonly clock: Clock | undefined;
}

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const REST = String.raw`(?:(?:T|_|,?\s+)(.+))?$`;
const YEAR_FIRST = new RegExp(String.raw`^(\d{4})([-/.])(\d\d?)\2(\d\d?)${REST}`, "i");
const YEAR_LAST = new RegExp(String.raw`^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)${REST}`, "i");
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?`;
const DAY_NAME = new RegExp(
  String.raw`^${WEEKDAY}(\d\d?)[- ]([a-z]{3,9})\.?[- ](\d{4}|\d\d)${REST}`,
  "i",
);
const NAME_DAY = new RegExp(String.raw`^${WEEKDAY}([a-z]{3,9})\.? (\d\d?),? (\d{4})${REST}`, "i");
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[T_ ]?(\d\d)(\d\d)(\d\d)(\D.*)?)?$/i;

/** Most files write times in this form, so it has a faster path. */
const USUAL = /^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?Z?$/;

const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*([ap]m)?\s*(\S*)$/i;

/** Gives undefined if the text does not look like a date. Whether the day exists is not checked. */
export function parseCivil(text: string): Civil | undefined {
  if (USUAL.test(text)) return parseUsual(text);
  let match = YEAR_FIRST.exec(text);
  if (match) return civilOf(match[1], match[3], match[4], match.at(5));

  if ((match = YEAR_LAST.exec(text))) {
    const [, first, mark, second, year] = match;
    if (mark === ".") return civilOf(year, second, first, match.at(5));
    // A two-digit year could stand anywhere. The order is clear only if the middle number is a day.
    if (year.length === 2 && Number(second) <= 12 && Number(first) > 12) return undefined;
    const civil = civilOf(year, first, second, match.at(5));
    return civil && { ...civil, isAmbiguous: true };
  }
  if ((match = DAY_NAME.exec(text))) return civilOf(match[3], match[2], match[1], match.at(4));
  if ((match = NAME_DAY.exec(text))) return civilOf(match[3], match[1], match[2], match.at(4));
  if (!(match = COMPACT.exec(text))) return undefined;
  const clock = match.at(4) && `${match[4]}:${match[5]}:${match[6]}${match.at(7) ?? ""}`;
  return civilOf(match[1], match[2], match[3], clock);
}

function parseUsual(text: string): Civil {
  const isUtc = text.endsWith("Z");
  const end = text.length - Number(isUtc);
  const seconds = 3600 * digits(text, 11, 13) + 60 * digits(text, 14, 16) + digits(text, 17, 19);
  const nanos = digits(text, 20, end) * 10 ** (29 - end);
  const clock = { seconds, nanos, offset: isUtc ? 0 : undefined };
  return { year: digits(text, 0, 4), month: digits(text, 5, 7), day: digits(text, 8, 10), clock };
}

function digits(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = 10 * number + text.charCodeAt(at) - 48;
  return number;
}

/** The month may be a name, and the year may have two digits. */
export function civilOf(
  year: string,
  month: string,
  day: string,
  clockText: string | undefined,
): Civil | undefined {
  const clock = clockText === undefined ? undefined : parseClock(clockText);
  if (clockText !== undefined && !clock) return undefined;
  const century = year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900;
  const named = (name: string): boolean => name.startsWith(month.toLowerCase());
  return {
    year: century + Number(year),
    month: /^\d/.test(month) ? Number(month) : MONTHS.findIndex(named) + 1,
    day: Number(day),
    clock,
  };
}

export function parseClock(text: string): Clock | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const half = match.at(5)?.toLowerCase();
  if (half && Number(match[1]) > 12) return undefined;
  const hour = half ? String((Number(match[1]) % 12) + (half === "pm" ? 12 : 0)) : match[1];
  return clockOf(hour, match[2], match.at(3), match.at(4), match[6]);
}

/** Days since 1970. Undefined if there is no such day. */
export function daysOf(
  { year, month, day, isAmbiguous }: Civil,
  isDayFirst: boolean,
): number | undefined {
  return isAmbiguous && isDayFirst ? daysOfDate(year, day, month) : daysOfDate(year, month, day);
}
