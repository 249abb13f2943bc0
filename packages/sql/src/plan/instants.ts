import { civilFromDays, daysFromCivil } from "@tsfile-js/core/internal";

export const MICROS_PER_DAY = 86_400_000_000n;

const DATE = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/;
const CLOCK = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))? ?(?:Z|UTC|([+-])(\d\d?):?(\d\d)?)?)?)?$/;

/** Days since 1970 of a date's text. As in Spark, what follows the day is ignored. */
export function daysOf(text: string): bigint | undefined {
  const match: (string | undefined)[] | null = DATE.exec(text.trim());
  if (!match) return undefined;
  const [year, month, day] = match.slice(1, 4).map((part) => Number(part ?? 1));
  const days = daysFromCivil(year, month, day);
  const back = civilFromDays(days);
  return back.month === month && back.day === day ? BigInt(days) : undefined;
}

/** Microseconds since 1970 of a timestamp's text, which is in UTC unless it has an offset. */
export function microsOf(text: string): bigint | undefined {
  const days = daysOf(text);
  const clock: (string | undefined)[] | null = CLOCK.exec(DATE.exec(text.trim())?.at(4) ?? "0");
  if (days === undefined || !clock) return undefined;
  const [hour, minute, second] = clock.slice(1, 4).map((part) => Number(part ?? 0));
  const [zoneHours, zoneMinutes] = clock.slice(6, 8).map((part) => Number(part ?? 0));
  if (hour > 23 || minute > 59 || second > 59 || zoneHours > 18 || zoneMinutes > 59) {
    return undefined;
  }
  const zone = (clock[5] === "-" ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  const seconds = (hour * 60 + minute - zone) * 60 + second;
  const fraction = (clock[4] ?? "").padEnd(6, "0").slice(0, 6);
  return days * MICROS_PER_DAY + BigInt(seconds) * 1_000_000n + BigInt(fraction);
}
