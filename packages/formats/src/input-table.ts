import { type TimePrecision, TsFileError, type Warning } from "@tsfile-js/core";
import type { RecordBatch, Schema } from "apache-arrow";

/** A CSV, JSON, Arrow or Parquet file whose columns are known. */
export interface InputTable {
  readonly schema: Schema;
  /** How many rows it has, if the file says so. */
  readonly rowCount?: number;
  /** What was inferred rather than given, a short sentence each, for the user to check. */
  readonly choices: readonly string[];
  /** The unit that holds all its times, if that has been found out. */
  readonly timePrecision?: TimePrecision;
  /**
   * Reads the file anew, in bounded memory. With no rows there is one empty batch. Columns that
   * are not `wanted` may be left out.
   */
  batches(wanted?: readonly string[]): AsyncIterable<RecordBatch>;
  /** The line on which a row starts, for formats that have lines. Rows count from 0. */
  readonly lineOf?: (row: number) => number;
}

/** What is not given is inferred, or refused if it is ambiguous. */
export interface InputOptions {
  /** Whether there must be a time column with a time in every row, as a TsFile needs. */
  readonly needsTime?: boolean | undefined;
  /** The time column. Default: the one named `time`, `timestamp` or `date`, in any letter case. */
  readonly time?: string | undefined;
  /** For times without an offset: a name such as `Europe/Berlin`, or an offset. Default: UTC. */
  readonly timeZone?: string | undefined;
  /** A pattern such as `dd/MM/yyyy HH:mm`, or the unit of epoch numbers: `s`, `ms`, `us`, `ns`. */
  readonly timeFormat?: string | undefined;
  /** The unit of the times that result. Default: `ms`, or a finer one if the file needs it. */
  readonly timePrecision?: TimePrecision | undefined;
  /** These and the tags stay text, whatever they look like. */
  readonly textColumns?: readonly string[] | undefined;
  readonly tags?: readonly string[] | undefined;
  readonly charset?: string | undefined;
  readonly delimiter?: string | undefined;
  readonly decimal?: "." | "," | undefined;
  /** Whether CSV's leading apostrophes escape formulas, as in the CSV that we write. Default: true. */
  readonly escapeFormulas?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
  /** `fraction` goes from 0 to 1 in each pass over the file. */
  readonly onProgress?: ((progress: { fraction: number }) => void) | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

/** A fault in what a file holds. `line` is 0 for the file as a whole. */
export function badInput(file: string, line: number, problem: string): TsFileError {
  return new TsFileError("INVALID_DATA", `${file}${line > 0 ? `, line ${line}` : ""}: ${problem}`);
}

/** Quotes a cell for a message, and shortens a long one. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}
