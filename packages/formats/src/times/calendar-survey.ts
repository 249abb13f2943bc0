import type { TimePrecision } from "@tsfile-js/core";
import type { Sighting } from "../text/text-rows.js";
import { type Civil, daysOf, parseCivil } from "./civil.js";

/** What a column of dates says about how they are to be read. */
export class CalendarSurvey {
  hasClock = false;
  /** Whether some time has no offset. */
  hasLocalTime = false;
  precision: TimePrecision = "ms";
  /** The first date that is another day if the day comes first. */
  twoFaced: Sighting | undefined;
  /** The first date that only one order makes sense of. */
  onlyDayFirst: Sighting | undefined;
  onlyMonthFirst: Sighting | undefined;
  readonly parse: (text: string) => Civil | undefined;

  constructor(parse = parseCivil) {
    this.parse = parse;
  }

  /** False if the text is no date. */
  observe(text: string, line: number): boolean {
    const civil = this.parse(text);
    if (!civil) return false;
    const monthFirst = daysOf(civil, false);
    const dayFirst = civil.isOpen ? daysOf(civil, true) : monthFirst;
    if (monthFirst === undefined && dayFirst === undefined) return false;
    if (monthFirst === undefined) this.onlyDayFirst ??= { text, line };
    else if (dayFirst === undefined) this.onlyMonthFirst ??= { text, line };
    else if (dayFirst !== monthFirst) this.twoFaced ??= { text, line };

    this.hasClock ||= civil.clock !== undefined;
    this.hasLocalTime ||= civil.clock?.offset === undefined;
    this.precision = finer(this.precision, precisionOf(civil.clock?.nanos ?? 0));
    return true;
  }

  /** Undefined if the dates do not tell, or contradict each other. */
  get isDayFirst(): boolean | undefined {
    if (this.onlyDayFirst) return this.onlyMonthFirst ? undefined : true;
    return this.onlyMonthFirst || !this.twoFaced ? false : undefined;
  }
}

export function precisionOf(nanos: number): TimePrecision {
  if (nanos % 1e6 === 0) return "ms";
  return nanos % 1e3 === 0 ? "us" : "ns";
}

export function finer(a: TimePrecision, b: TimePrecision): TimePrecision {
  return a === "ns" || b === "ms" ? a : b;
}
