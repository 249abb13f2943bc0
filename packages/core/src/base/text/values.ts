import { civilFromDays } from "../time/calendar.js";
import { floorDivide } from "../time/units.js";
import type { Zone } from "../time/zone.js";

const SECONDS_PER_DAY = 86_400;
const NANOS_PER_SECOND = 1e9;

/** Each is exact as a double, so dividing by one gives the double nearest to the decimal. */
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => pad(value, 2));

/** Times in a column mostly fall on the day of the one before. */
let lastDay = { days: NaN, text: "" };

/** The shortest digits that read back to the same double. Negative zero keeps its sign. */
export function formatFloat64(value: number): string {
  // Many JSON parsers read a bare `-0` as the integer 0.
  return Object.is(value, -0) ? "-0.0" : String(value);
}

/** The shortest digits that read back to the same 32-bit float: `2.2`, not `2.200000047683716`. */
export function formatFloat32(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return formatFloat64(value);
  const size = Math.fround(Math.abs(value));
  const text = shortestByScaling(size) ?? String(shortestByDigits(size));
  return value < 0 ? `-${text}` : text;
}

/** The quick way, for everyday sizes: add decimal places until the float comes back. */
function shortestByScaling(size: number): string | undefined {
  if (size < 1e-3 || size >= 2 ** 24) return undefined;
  for (let places = 0; places < POWERS_OF_TEN.length; places++) {
    const scale = POWERS_OF_TEN[places];
    const digits = Math.floor(size * scale + 0.5);
    if (Math.fround(digits / scale) !== size) continue;
    // Nine digits always suffice, and a small integer is far quicker to print than a double.
    const whole = (digits / scale) | 0;
    return places === 0 ? String(whole) : `${whole}.${pad((digits - whole * scale) | 0, places)}`;
  }
  return undefined;
}

function shortestByDigits(size: number): number {
  for (let places = 0; places < 8; places++) {
    const [mantissa, exponent] = size.toExponential(places).split("e");
    const nearest = Number(mantissa.replace(".", ""));
    // Above a power of two the floats lie twice as far apart, so the next decimal may fit instead.
    for (const digits of [nearest, nearest + 1]) {
      const candidate = Number(`${digits}e${Number(exponent) - places}`);
      if (readsBackAs(candidate, size)) return candidate;
    }
  }
  return Number(size.toPrecision(9));
}

function readsBackAs(candidate: number, size: number): boolean {
  if (Math.fround(candidate) !== size) return false;
  // A small decimal whose double lies midway between two floats (7.038531e-26) reads as one of
  // them through a double and as the other directly.
  const mirrored = candidate + (candidate - size);
  return size >= 1 || mirrored === size || Math.fround(mirrored) !== mirrored;
}

/** Days since 1970 as `YYYY-MM-DD`. Years outside 0 to 9999 have a sign and six digits or more. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : "+";
  const yearText = year >= 0 && year <= 9999 ? pad(year, 4) : sign + pad(Math.abs(year), 6);
  return `${yearText}-${pad(month, 2)}-${pad(day, 2)}`;
}

/**
 * A count of units since 1970 as ISO text in UTC, with all the digits of the unit:
 * `formatTimestamp(1n, 1e6)` is `1970-01-01T00:00:00.001Z`.
 */
export function formatTimestamp(value: bigint, nanosPerUnit: number | bigint): string {
  const unitsPerDay = SECONDS_PER_DAY * (NANOS_PER_SECOND / Number(nanosPerUnit));
  const count = Number(value);
  // Doubles are much quicker, and exact for all but nanoseconds and far-off times.
  const isSmall = Number.isSafeInteger(count);
  let units = isSmall ? count % unitsPerDay : Number(value % BigInt(unitsPerDay));
  let days = isSmall ? (count - units) / unitsPerDay : Number(value / BigInt(unitsPerDay));
  if (units < 0) {
    days -= 1;
    units += unitsPerDay;
  }
  if (days !== lastDay.days) lastDay = { days, text: `${formatDate(days)}T` };
  return `${lastDay.text}${formatTimeOfDay(units, nanosPerUnit)}Z`;
}

/** Like `formatTimestamp`, but as the zone's clocks show it, and with their offset in place of `Z`. */
export function formatLocalTimestamp(value: bigint, nanosPerUnit: number, zone: Zone): string {
  const unitsPerSecond = BigInt(NANOS_PER_SECOND / nanosPerUnit);
  const offset = zone.offsetAt(Number(floorDivide(value, unitsPerSecond)));
  const clock = formatTimestamp(value + BigInt(offset) * unitsPerSecond, nanosPerUnit);
  return clock.slice(0, -1) + formatOffset(offset);
}

/** Seconds ahead of UTC as `+02:00`. Only the offsets of long ago have seconds of their own. */
export function formatOffset(seconds: number): string {
  const size = formatTimeOfDay(Math.abs(seconds), NANOS_PER_SECOND).replace(/:00$/, "");
  return (seconds < 0 ? "-" : "+") + size;
}

/** A count of units since midnight as `HH:MM:SS`, with all the digits of the unit. */
export function formatTimeOfDay(units: number, nanosPerUnit: number | bigint): string {
  const unitsPerSecond = NANOS_PER_SECOND / Number(nanosPerUnit);
  const seconds = Math.floor(units / unitsPerSecond);
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  const clock = `${TWO_DIGITS[hours]}:${TWO_DIGITS[minutes % 60]}:${TWO_DIGITS[seconds % 60]}`;
  if (unitsPerSecond === 1) return clock;
  // The added second's leading 1 keeps the fraction's leading zeros.
  return `${clock}.${String(unitsPerSecond + (units % unitsPerSecond)).slice(1)}`;
}

/** `0x` and two lower-case digits for each byte. */
export function formatHex(bytes: Uint8Array): string {
  let text = "0x";
  for (const byte of bytes) text += HEX_PAIRS[byte];
  return text;
}

/** `unscaled / 10^scale` with every digit: `formatDecimal(-50n, 3)` is `-0.050`. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const sign = unscaled < 0n ? "-" : "";
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function pad(value: number | bigint, digits = 2): string {
  return String(value).padStart(digits, "0");
}

/** As in "1 row" and "1,440 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
