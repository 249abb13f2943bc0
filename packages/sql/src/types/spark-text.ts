// Values as Spark prints them.
import { formatFloat32, formatTimeOfDay, pad } from "@tsfile-js/core/internal/text";
import { civilFromDays, floorDivide, NANOS_PER_DAY } from "@tsfile-js/core/internal/time";

/** Java's layout: plain from 0.001 up to 10^7, else with an exponent, and always with a point. */
export function floatText(value: number, single: boolean): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const shortest = single ? Number(formatFloat32(value)) : value;
  const size = Math.abs(shortest);
  if (size >= 1e-3 && size < 1e7) return withPoint(String(shortest));
  const [digits, exponent] = shortest.toExponential().split("e");
  return `${withPoint(digits)}E${Number(exponent)}`;
}

function withPoint(digits: string): string {
  return digits.includes(".") ? digits : `${digits}.0`;
}

export function dateText(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${pad(Math.abs(year), 4)}-${pad(month)}-${pad(day)}`;
}

export function timestampText(nanos: bigint): string {
  const days = floorDivide(nanos, NANOS_PER_DAY);
  return `${dateText(Number(days))} ${clockText(nanos - days * NANOS_PER_DAY)}`;
}

function clockText(nanos: bigint): string {
  return formatTimeOfDay(Number(nanos), 1).replace(/\.?0*$/, "");
}

export function intervalText(micros: bigint, isDays: boolean): string {
  const nanos = (micros < 0n ? -micros : micros) * 1000n;
  const days = `${micros < 0n ? "-" : ""}${nanos / NANOS_PER_DAY}`;
  if (isDays) return `INTERVAL '${days}' DAY`;
  return `INTERVAL '${days} ${clockText(nanos % NANOS_PER_DAY)}' DAY TO SECOND`;
}

export function hexPairs(bytes: Uint8Array): string[] {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0"));
}
