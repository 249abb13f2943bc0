export interface CivilDate {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;
}

/** Days from 0000-03-01 to 1970-01-01. Years that start in March have their leap day last. */
const EPOCH_DAY = 719_468;

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Days since 1970, or undefined if there is no such day. */
export function daysOfDate(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1) return undefined;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && isLeap ? 29 : MONTH_DAYS[month - 1];
  return day > lastDay ? undefined : daysFromCivil(year, month, day);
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

/** TsFile stores a DATE as the number yyyymmdd (DateUtils.java). Undefined if it is no day. */
export function daysFromStoredDate(stored: number): number | undefined {
  if (stored < 0) return undefined;
  return daysOfDate(Math.floor(stored / 10_000), Math.floor(stored / 100) % 100, stored % 100);
}

/** Apache's libraries take only years of four digits. */
export const FIRST_DAY = daysFromCivil(1000, 1, 1);
export const LAST_DAY = daysFromCivil(9999, 12, 31);

export function storedDateFromDays(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return year * 10_000 + month * 100 + day;
}
