import { civilFromDays, daysFromCivil, floorDivide } from "@tsfile-js/core/internal";
import type { Zone } from "@tsfile-js/formats/internal/values";

export const MICROS_PER_DAY = 86_400_000_000n;

const DATE = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/;
const CLOCK =
  /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))? ?(?:(Z|UTC)|([+-])(\d\d?):?(\d\d)?)?)?)?$/;

/** Days since 1970 of a date's text. As in Spark, what follows the day is ignored. */
export function daysOf(text: string): bigint | undefined {
  const match: (string | undefined)[] | null = DATE.exec(text.trim());
  if (!match) return undefined;
  const [year, month, day] = match.slice(1, 4).map((part) => Number(part ?? 1));
  const days = daysFromCivil(year, month, day);
  const back = civilFromDays(days);
  return back.month === month && back.day === day ? BigInt(days) : undefined;
}

/** Microseconds since 1970. Without an offset they are what a clock in the session's zone shows. */
export function microsOf(text: string): { value: bigint; isLocal: boolean } | undefined {
  const days = daysOf(text);
  const clock: (string | undefined)[] | null = CLOCK.exec(DATE.exec(text.trim())?.at(4) ?? "0");
  if (days === undefined || !clock) return undefined;
  const [hour, minute, second] = clock.slice(1, 4).map((part) => Number(part ?? 0));
  const [zoneHours, zoneMinutes] = clock.slice(7, 9).map((part) => Number(part ?? 0));
  if (hour > 23 || minute > 59 || second > 59 || zoneHours > 18 || zoneMinutes > 59) {
    return undefined;
  }
  const zone = (clock[6] === "-" ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  const seconds = (hour * 60 + minute - zone) * 60 + second;
  const fraction = (clock[4] ?? "").padEnd(6, "0").slice(0, 6);
  return {
    value: days * MICROS_PER_DAY + BigInt(seconds) * 1_000_000n + BigInt(fraction),
    isLocal: (clock[5] ?? clock[6]) === undefined,
  };
}

/** As in Java, a time that the clocks skip moves forward, and one that they repeat is the first. */
export function fromLocal(micros: bigint, zone: Zone): bigint {
  const local = Number(floorDivide(micros, 1_000_000n));
  const instant = zone.instantsOf(local).at(0) ?? local - zone.offsetAt(local - 86_400);
  return micros + BigInt(instant - local) * 1_000_000n;
}

export function nanosToLocal(nanos: bigint, zone: Zone): bigint {
  const offset = zone.offsetAt(Number(floorDivide(nanos, 1_000_000_000n)));
  return nanos + BigInt(offset) * 1_000_000_000n;
}

/** The longest period that divides both of two spans. */
export function commonDivisor(a: bigint, b: bigint): bigint {
  if (b !== 0n) return commonDivisor(b, a % b);
  return a < 0n ? -a : a;
}
