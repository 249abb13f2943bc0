import { CalendarSurvey } from "../times/calendar-survey.js";
import { ANY_READING, BY_COMMA, BY_POINT, NOT_FINITE, Reading, readingsOf } from "./numbers.js";
import { type Cell, MISSING, type ExampleCell, textOf } from "./text-rows.js";

/** Beyond this many more words than numbers, a column is plainly text. */
const MANY_WORDS = 100;

/** Such as 1.2.10. A date with so short a year has two digits in each part. */
const VERSION = /^(\d\.\d\d?|\d\d\.\d)\.\d\d$/;

/** Looks at every cell of a column, to find the types that could hold them all. */
export class ColumnSurvey {
  readings: number = ANY_READING;
  /** Undefined once a cell is no date. */
  calendar: CalendarSurvey | undefined = new CalendarSurvey();
  values = 0;
  /** How many cells are numbers or dates, whatever the others are. */
  typed = 0;
  /**
   * An example of why the column is text: the first cell that is no number or date, or else the
   * first whose type conflicts with the cells before it.
   */
  misfit: ExampleCell | undefined;
  /** The first word for a missing value. */
  missing: ExampleCell | undefined;
  /** The first cell whose value depends on the decimal mark, such as 1,234. */
  ambiguous: ExampleCell | undefined;
  isMarkedAsText = false;
  private hasWord = false;
  private readonly isJson: boolean;

  constructor(isJson: boolean) {
    this.isJson = isJson;
  }

  observe(cell: Cell, line: number): void {
    if (cell === null || this.isMarkedAsText || this.values > 2 * this.typed + MANY_WORDS) return;
    const isQuoted = typeof cell !== "string";
    const text = isQuoted ? cell.text : textOf(cell).trim();
    if (isQuoted ? text === "" && !this.isJson : MISSING.test(text)) {
      this.missing ??= { text, line };
      return;
    }
    this.values++;
    if (isQuoted && !this.isJson) {
      this.isMarkedAsText = true;
      return;
    }

    let readings = readingsOf(text);
    if (isQuoted && !NOT_FINITE.test(text)) readings &= Reading.BYTES;
    if (this.isJson) readings &= ~BY_COMMA;
    if (readings & BY_POINT && readings & BY_COMMA && /[.,]/.test(text)) {
      this.ambiguous ??= { text, line };
    }
    const mayBeDate = readings === 0 && !VERSION.test(text);
    const isDate = mayBeDate && (this.calendar ?? new CalendarSurvey()).observe(text, line);
    if (!isDate) this.calendar = undefined;
    this.readings &= readings;

    if (readings !== 0 || isDate) {
      this.typed++;
      if (this.readings === 0 && !this.calendar) this.misfit ??= { text, line };
    } else if (!this.hasWord) {
      this.hasWord = true;
      this.misfit = { text, line };
    }
  }
}
