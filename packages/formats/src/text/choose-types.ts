// Chooses a type and a parser for each column of a text file, from what its cells look like.
import { Binary, Bool, type DataType, Float64, Int64, Utf8 } from "apache-arrow";
import type { PlainValue } from "../cells/plain-values.js";
import { badInput, type InputOptions, quoted } from "../input-table.js";
import type { ColumnSurvey } from "./column-survey.js";
import { BY_COMMA, BY_POINT, type DecimalMark, parseReal, parseWhole, Reading } from "./numbers.js";
import type { TextRows } from "./text-rows.js";

export interface ColumnReader {
  readonly type: DataType;
  /** Takes a trimmed cell that is not missing. Undefined for text, which is kept as it is. */
  readonly parse?: (text: string, line: number) => PlainValue;
}

export const TEXT: ColumnReader = { type: new Utf8() };

export class TypeChooser {
  readonly choices: string[] = [];
  private readonly rows: TextRows;
  private readonly options: InputOptions;
  /**
   * The decimal marks that are certainly in use, since some column cannot be read with the other.
   */
  private readonly proven: ReadonlySet<DecimalMark>;
  /** Whether some column has numbers such as 1.5 or 3.301. */
  private readonly hasPoints: boolean;

  constructor(rows: TextRows, surveys: readonly ColumnSurvey[], options: InputOptions) {
    this.rows = rows;
    this.options = options;
    this.proven = new Set(surveys.flatMap((survey) => onlyMarkOf(survey) ?? []));
    const mayHavePoint = ({ ambiguous, readings }: ColumnSurvey): boolean =>
      (readings & BY_POINT) !== 0 && ambiguous?.text.includes(".") === true;
    this.hasPoints = this.proven.has(".") || surveys.some(mayHavePoint);
  }

  choose(name: string, survey: ColumnSurvey): ColumnReader {
    if (survey.isMarkedAsText || survey.values === 0) return TEXT;
    const reader = this.typedReader(name, survey);
    const { missing, misfit } = survey;
    if (reader && missing && missing.text !== "") {
      this.choices.push(`In ${name}, ${quoted(missing.text)} is read as a missing value.`);
    }
    if (!reader && misfit && survey.typed >= survey.values / 2) {
      this.options.onWarning?.({
        code: "COLUMN_KEPT_AS_TEXT",
        message:
          `${this.rows.name}, line ${misfit.line}: ${quoted(misfit.text)} does not fit the other ` +
          `values of ${quoted(name)}, so the whole column is kept as text. Mend or empty the cell.`,
      });
    }
    return reader ?? TEXT;
  }

  private typedReader(name: string, survey: ColumnSurvey): ColumnReader | undefined {
    const { readings } = survey;
    if (readings & Reading.BOOLEAN) return { type: new Bool(), parse: (text) => /^t/i.test(text) };
    if (readings & Reading.BYTES) {
      return { type: new Binary(), parse: (text) => Buffer.from(text.slice(2), "hex") };
    }
    if (readings === 0) return undefined;

    const mark = this.markFor(name, survey);
    const fitting = readings & (mark === "." ? BY_POINT : BY_COMMA);
    const choice = "The decimal mark is a comma.";
    if (fitting && mark === "," && !this.choices.includes(choice)) this.choices.push(choice);
    if (fitting & (Reading.POINT_WHOLE | Reading.COMMA_WHOLE)) {
      return { type: new Int64(), parse: (text) => parseWhole(text, mark) };
    }
    return fitting ? { type: new Float64(), parse: (text) => parseReal(text, mark) } : undefined;
  }

  private markFor(name: string, survey: ColumnSurvey): DecimalMark {
    const { delimiter } = this.rows;
    if (delimiter === undefined) return ".";
    if (this.options.decimal) return this.options.decimal;
    // In a file with commas as delimiters and with decimal points, "1,2" is a list and no number.
    if (delimiter === "," && this.hasPoints) return ".";
    const own = onlyMarkOf(survey);
    if (own || !survey.ambiguous) return own ?? ".";

    const { text, line } = survey.ambiguous;
    const seen = text.includes(",") ? "," : ".";
    if (this.proven.has(seen) || (seen === "." && this.proven.size === 0 && delimiter !== ";")) {
      return seen;
    }
    if (this.proven.size > 0) return seen === "." ? "," : ".";
    if (seen === "," && delimiter === ";") return seen;
    throw badInput(
      this.rows.name,
      line,
      `${quoted(text)} in ${quoted(name)} may have a decimal mark or a thousands separator, and ` +
        'no other cell tells which. Set `decimal` to "." or ",".',
    );
  }
}

function onlyMarkOf({ readings, isMarkedAsText }: ColumnSurvey): DecimalMark | undefined {
  const [byPoint, byComma] = [BY_POINT, BY_COMMA].map((bits) => (readings & bits) !== 0);
  if (isMarkedAsText || byPoint === byComma) return undefined;
  return byPoint ? "." : ",";
}
