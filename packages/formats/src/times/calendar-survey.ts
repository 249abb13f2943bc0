import type { TimePrecision } from "@tsfile-js/core";
import type { ExampleCell } from "../text/text-rows.js";
import { type Civil, daysOf, parseCivil } from "./civil.js";

/** Looks at every date of a column, to find the order of day and month, and the unit needed. */
export class CalendarSurvey {
  hasClock = false;
  /** Whether some time has no offset. */
  hasLocalTime = false;
  precision: TimePrecision = "ms";
  /** The first date that could start with the day or with the month, such as 03/04/2024. */
  ambiguous: ExampleCell | undefined;
  /** The first date that can only start with the day, such as 31/01/2024. */
  onlyDayFirst: ExampleCell | undefined;
  onlyMonthFirst: ExampleCell | undefined;
  readonly parse: (text: string) => Civil | undefined;

  constructor(parse = parseCivil) {
    this.parse = parse;
  }

  /** False if the text is no date. */
  observe(text: string, line: number): boolean {
    const civil = this.parse(text);
    if (!civil) return false;
    const monthFirst = daysOf(civil, false);
    const dayFirst = civil.isAmbiguous ? daysOf(civil, true) : monthFirst;
    if (monthFirst === undefined && dayFirst === undefined) return false;
    if (monthFirst === undefined) this.onlyDayFirst ??= { text, line };
    else if (dayFirst === undefined) this.onlyMonthFirst ??= { text, line };
    else if (dayFirst !== monthFirst) this.ambiguous ??= { text, line };

    this.hasClock ||= civil.clock !== undefined;
    this.hasLocalTime ||= civil.clock?.offset === undefined;
    this.precision = finer(this.precision, precisionOf(civil.clock?.nanos ?? 0));
    return true;
  }

  /** Undefined if the dates do not tell, or contradict each other. */
  get isDayFirst(): boolean | undefined {
    if (this.onlyDayFirst) return this.onlyMonthFirst ? undefined : true;
    return this.onlyMonthFirst || !this.ambiguous ? false : undefined;
  }
}

export function precisionOf(nanos: number): TimePrecision {
  if (nanos % 1e6 === 0) return "ms";
  return nanos % 1e3 === 0 ? "us" : "ns";
}

export function finer(a: TimePrecision, b: TimePrecision): TimePrecision {
  return a === "ns" || b === "ms" ? a : b;
}
