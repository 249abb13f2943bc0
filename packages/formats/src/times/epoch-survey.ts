import type { TimePrecision } from "@tsfile-js/core";
import type { ExampleCell } from "../text/text-rows.js";
import { finer, precisionOf } from "./calendar-survey.js";
import { daysOf, parseCivil } from "./civil.js";

export type EpochUnit = "s" | TimePrecision;

/** One of each unit is ten to this power in nanoseconds. */
const DIGITS: Record<EpochUnit, number> = { s: 9, ms: 6, us: 3, ns: 0 };

/** A count since 1970 with this many digits is a time between 1973 and 2286 in this unit. */
const UNIT_BY_LENGTH: Partial<Record<number, EpochUnit>> = {
  9: "s",
  10: "s",
  12: "ms",
  13: "ms",
  15: "us",
  16: "us",
  18: "ns",
  19: "ns",
};

const EPOCH = /^([+-]?)(\d{1,19})(?:[.,](\d*))?$/;

export function isEpochUnit(text: string): text is EpochUnit {
  return Object.hasOwn(DIGITS, text);
}

/** Looks at every number of a time column, to find their unit. */
export class EpochSurvey {
  first: ExampleCell | undefined;
  /** The first number that suggests no unit, or another than those before it. */
  unclear: ExampleCell | undefined;
  unit: EpochUnit | undefined;
  isWhole = true;
  /** Whether all could be dates without separators, such as 20240131. */
  mayBeDates = true;
  private mostDecimals = 0;
  private fewestZeros = 9;

  /** False if the text is no plain number. */
  observe(text: string, line: number): boolean {
    const match = EPOCH.exec(text);
    if (!match) return false;
    const digits = match[2];
    this.first ??= { text, line };
    const unit = UNIT_BY_LENGTH[digits.length];
    if (!unit || unit !== (this.unit ??= unit)) this.unclear ??= { text, line };

    const decimals = (match.at(3) ?? "").replace(/0+$/, "").length;
    this.isWhole &&= decimals === 0;
    this.mostDecimals = Math.max(this.mostDecimals, decimals);
    while (digits !== "0" && !digits.endsWith("0".repeat(this.fewestZeros))) this.fewestZeros--;
    this.mayBeDates &&= isCompactDate(text);
    return true;
  }

  /** Milliseconds if they hold every time, else the numbers' own unit or a finer one. */
  precisionFor(unit: EpochUnit): TimePrecision {
    const lastDigit = DIGITS[unit] + (this.isWhole ? this.fewestZeros : -this.mostDecimals);
    const needed = precisionOf(10 ** Math.max(lastDigit, 0));
    return needed === "ms" || unit === "s" ? needed : finer(unit, needed);
  }
}

function isCompactDate(text: string): boolean {
  const civil = /^(19|20)(\d\d){3,6}$/.test(text) ? parseCivil(text.padEnd(14, "0")) : undefined;
  return civil !== undefined && daysOf(civil, false) !== undefined;
}

/** Undefined if the number has parts of a nanosecond. */
export function epochNanos(text: string, unit: EpochUnit): bigint | undefined {
  const [, sign, digits, fraction = ""] = EPOCH.exec(text) ?? [];
  if (/[1-9]/.test(fraction.slice(DIGITS[unit]))) return undefined;
  return BigInt(sign + digits + fraction.slice(0, DIGITS[unit]).padEnd(DIGITS[unit], "0"));
}
