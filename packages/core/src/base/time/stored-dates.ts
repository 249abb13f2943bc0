import { civilFromDays, daysFromCivil } from "./instants.js";

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Days since 1970 for a DATE as it is stored, yyyymmdd. Undefined if there is no such day. */
export function daysFromStoredDate(stored: number): number | undefined {
  const year = Math.floor(stored / 10_000);
  const month = Math.floor(stored / 100) % 100;
  const day = stored % 100;
  if (stored < 0 || month < 1 || month > 12 || day < 1) return undefined;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && isLeap ? 29 : MONTH_DAYS[month - 1];
  return day > lastDay ? undefined : daysFromCivil(year, month, day);
}

/** Apache's libraries take only years of four digits. */
export const FIRST_DAY = daysFromCivil(1000, 1, 1);
export const LAST_DAY = daysFromCivil(9999, 12, 31);

export function storedDateFromDays(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return year * 10_000 + month * 100 + day;
}
