// Decides how the time column and the other columns of dates are read, and in which unit.
import type { TimePrecision } from "@tsfile-js/core";
import { TIME_UNITS } from "@tsfile-js/core/internal/arrow";
import { UNIT_NAMES, Zone } from "@tsfile-js/core/internal/time";
import { DateDay, Int64, Timestamp } from "apache-arrow";
import { badInput, type InputOptions, quoted } from "../input-table.js";
import { type ColumnReader, TEXT } from "../text/choose-types.js";
import type { ExampleCell } from "../text/text-rows.js";
import { CalendarSurvey, finer } from "./calendar-survey.js";
import { daysOf } from "./civil.js";
import { epochNanos, EpochSurvey, type EpochUnit, isEpochUnit } from "./epoch-survey.js";
import { Instants } from "./instants.js";
import { compilePattern, type TimePattern } from "./pattern.js";
const NAME_THE_UNIT = "Set `timeFormat` to s, ms, us or ns, or to a pattern such as yyyyMMddHH.";

export class TimeColumns {
  readonly choices: string[] = [];
  /** Whether one column must be read as the time of each row. */
  readonly isWanted: boolean;
  precision: TimePrecision = "ms";
  private readonly file: string;
  private readonly options: InputOptions;
  private readonly zone: Zone;
  private readonly unit: EpochUnit | undefined;
  private readonly pattern: TimePattern | undefined;
  private readonly epochs = new EpochSurvey();
  private readonly dates: CalendarSurvey;
  private firstDate: ExampleCell | undefined;
  private isDayFirst: boolean | undefined;

  constructor(file: string, options: InputOptions) {
    const { needsTime = false, time, timeFormat, timeZone = "UTC" } = options;
    this.file = file;
    this.options = options;
    this.isWanted = needsTime || time !== undefined || timeFormat !== undefined;
    this.zone = new Zone(timeZone);
    if (timeFormat !== undefined && isEpochUnit(timeFormat)) this.unit = timeFormat;
    else if (timeFormat !== undefined) this.pattern = compilePattern(timeFormat);
    this.dates = new CalendarSurvey(this.pattern?.parse);
    this.isDayFirst = this.pattern?.isDayFirst;
  }

  /** Takes each cell of the time column. */
  observe(column: string, text: string, line: number): void {
    if (text === "" && !this.options.needsTime) return;
    if (text === "") throw this.fault(line, `${quoted(column)} is empty. Give the row a time.`);
    if (!this.pattern && !this.firstDate && this.epochs.observe(text, line)) return;
    if (!this.unit && !this.epochs.first && this.dates.observe(text, line)) {
      this.firstDate ??= { text, line };
      return;
    }
    const { timeFormat } = this.options;
    const earlier = this.firstDate ?? this.epochs.first;
    let problem = "is no time that can be recognised. Describe it with `timeFormat`";
    if (earlier)
      problem = `is no time like ${quoted(earlier.text)} on line ${earlier.line}. Mend it`;
    else if (timeFormat) problem = `does not fit \`timeFormat\`, which is ${quoted(timeFormat)}`;
    throw this.fault(line, `${quoted(text)} in ${quoted(column)} ${problem}.`);
  }

  /**
   * Chooses the unit once every cell has been seen, and gives the time column's reader.
   * `isOurs` says that the file looks like our own output, whose times may be any numbers.
   */
  finish(
    column: string | undefined,
    others: readonly CalendarSurvey[],
    isOurs: boolean,
  ): ColumnReader | undefined {
    const { first, mayBeDates } = this.epochs;
    const areDates = first && !this.unit && mayBeDates && [8, 14].includes(first.text.length);
    const unit = first && !areDates ? this.chooseUnit(first, isOurs) : undefined;
    const needed = [this.dates, ...others].reduce<TimePrecision>(
      (precision, survey) => finer(precision, survey.precision),
      unit ? this.epochs.precisionFor(unit) : "ms",
    );
    this.precision = this.options.timePrecision ?? needed;
    if (column === undefined) return undefined;
    if (!first || areDates) return this.dateReader(column);
    if (!unit) return { type: new Int64(), parse: (text, line) => this.asItIs(text, line) };

    this.choices.push(`The times in ${column} are ${UNIT_NAMES[unit]} since 1970.`);
    const instants = this.instants();
    return this.timestamps((text, line) => instants.ofNanos(epochNanos(text, unit), text, line));
  }

  /** For a column of dates that is not the time column. */
  readerOf(column: string, survey: CalendarSurvey): ColumnReader {
    const { onlyDayFirst, ambiguous } = survey;
    const isDayFirst = survey.isDayFirst ?? (onlyDayFirst ? undefined : this.isDayFirst);
    if (isDayFirst === undefined) {
      const { text = "", line = 0 } = onlyDayFirst ?? ambiguous ?? {};
      const doubt = `it is unclear whether ${quoted(text)} starts with the day or the month`;
      const message = `${this.file}, line ${line}: ${doubt}, so ${quoted(column)} is kept as text. Set \`timeFormat\`.`;
      this.options.onWarning?.({ code: "COLUMN_KEPT_AS_TEXT", message });
      return TEXT;
    }
    if (survey.hasClock) return this.civilReader(survey, isDayFirst);
    return {
      type: new DateDay(),
      parse(text) {
        const civil = survey.parse(text);
        return (civil && daysOf(civil, isDayFirst)) ?? null;
      },
    };
  }

  /** Undefined if the numbers are to be stored as they are. */
  private chooseUnit(first: ExampleCell, isOurs: boolean): EpochUnit | undefined {
    const { unclear, mayBeDates, isWhole, unit } = this.epochs;
    if (this.unit) return this.unit;
    if (!unclear && !mayBeDates) return unit;
    if (this.options.timePrecision) return this.options.timePrecision;

    const { text, line } = unclear ?? first;
    const doubt = `the unit of the time ${text} is unclear`;
    if (!isOurs || !isWhole || mayBeDates) throw this.fault(line, `${doubt}. ${NAME_THE_UNIT}`);
    const message = `${this.file}, line ${line}: ${doubt}, so the times are kept as they are. ${NAME_THE_UNIT}`;
    this.options.onWarning?.({ code: "TIME_UNIT_UNCLEAR", message });
    return undefined;
  }

  private asItIs(text: string, line: number): bigint {
    return new Instants(this.file, this.zone, "ns", {}).ofNanos(epochNanos(text, "ns"), text, line);
  }

  private dateReader(column: string): ColumnReader {
    const { dates } = this;
    const { onlyDayFirst, onlyMonthFirst, ambiguous } = dates;
    if (onlyDayFirst && onlyMonthFirst) {
      const other = `${quoted(onlyMonthFirst.text)} on line ${onlyMonthFirst.line} with the month`;
      const problem = `${quoted(onlyDayFirst.text)} starts with the day, but ${other}. Mend one.`;
      throw this.fault(onlyDayFirst.line, problem);
    }
    if (ambiguous && dates.isDayFirst === undefined) {
      throw this.fault(
        ambiguous.line,
        `${quoted(ambiguous.text)} is ambiguous: it may start with the day or the month, and no ` +
          "other row tells which. Set `timeFormat` to dd/MM/yyyy or MM/dd/yyyy.",
      );
    }
    const isDayFirst = dates.isDayFirst ?? false;
    if (onlyDayFirst ?? onlyMonthFirst) {
      this.isDayFirst = isDayFirst;
      this.choices.push(`The dates in ${column} start with the ${isDayFirst ? "day" : "month"}.`);
    }
    if (dates.hasLocalTime && this.options.timeZone === undefined) {
      this.choices.push(
        "Times without an offset are taken as UTC. Set `timeZone` if they are not.",
      );
    }
    return this.civilReader(dates, isDayFirst);
  }

  private civilReader(survey: CalendarSurvey, isDayFirst: boolean): ColumnReader {
    const instants = this.instants();
    return this.timestamps((text, line) =>
      instants.ofCivil(survey.parse(text), isDayFirst, text, line),
    );
  }

  private timestamps(parse: ColumnReader["parse"]): ColumnReader {
    return { type: new Timestamp(TIME_UNITS[this.precision], "UTC"), parse };
  }

  private instants(): Instants {
    return new Instants(this.file, this.zone, this.precision, this.options);
  }

  private fault(line: number, problem: string): Error {
    return badInput(this.file, line, problem);
  }
}
