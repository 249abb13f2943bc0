// Finds a CSV file's delimiter and header from its start.
import { badInput, type InputOptions } from "../input-table.js";
import { readingsOf } from "../text/numbers.js";
import { textOf } from "../text/text-rows.js";
import { parseCivil } from "../times/civil.js";
import { checkDelimiter } from "./delimiter.js";
import { type CsvRecord, CsvSplitter, isBlank, isEmpty } from "./split-csv.js";

export interface CsvLayout {
  readonly delimiter: string;
  readonly header: CsvRecord;
  /** How many lines with text stand above the header. */
  readonly titles: number;
  /** The first rows. */
  readonly sample: readonly CsvRecord[];
}

/** If several delimiters fit, the earlier wins, since decimal commas also look like delimiters. */
const DELIMITERS = ["\t", ";", "|", ","];

const SAMPLE_RECORDS = 300;
const TIME_NAME = /^(time|timestamp|date|datetime)$/i;

/** Excel's way to name the delimiter. */
const SEP_LINE = /^"?sep=(.)"?[,;\t]*(?=[\r\n])/i;

/** `start` is the beginning of the file's text, and `isWhole` says that nothing follows it. */
export function findLayout(
  file: string,
  start: string,
  isWhole: boolean,
  options: InputOptions,
): CsvLayout {
  const declared = SEP_LINE.exec(start)?.[1];
  const given = checkDelimiter(options.delimiter) ?? declared;
  const attempts = (given === undefined ? DELIMITERS : [given]).map((delimiter) =>
    attempt(file, start, isWhole, delimiter, declared === undefined ? 1 : 2),
  );
  const best = attempts.reduce((a, b) => (b.score > a.score || a.score === 0 ? b : a));
  if (best.error) throw best.error;
  const { delimiter, records, width } = best;
  if (records.length === 0) throw badInput(file, 0, "it is empty.");

  const filled = records.filter(
    ({ cells }) => cells.filter((cell) => !isEmpty(cell)).length > width / 2,
  );
  const wanted = options.time?.trim().toLowerCase();
  const isTimeName = (text: string): boolean =>
    text.toLowerCase() === wanted || TIME_NAME.test(text);
  const named = records.filter((record) => textsOf(record).some(isTimeName) && !hasDate(record));
  const header =
    named.find((record) => filled.includes(record)) ??
    named.find(({ cells }) => cells.length >= width) ??
    filled.at(0) ??
    records[0];
  if (hasDate(header) || textsOf(header).every((text) => text === "" || readingsOf(text) !== 0)) {
    const problem = "this looks like data, not a header. Add a line that names the columns.";
    if (!textsOf(header).some(isTimeName)) throw badInput(file, header.line, problem);
  }
  const titles = records.indexOf(header);
  return { delimiter, header, titles, sample: records.slice(titles + 1) };
}

interface Attempt {
  readonly delimiter: string;
  readonly records: CsvRecord[];
  /** The most common number of cells. */
  readonly width: number;
  /** How many records have that many cells. */
  readonly score: number;
  readonly error?: Error;
}

function attempt(
  file: string,
  text: string,
  isWhole: boolean,
  delimiter: string,
  firstLine: number,
): Attempt {
  const splitter = new CsvSplitter(file, delimiter);
  const all: CsvRecord[] = [];
  let error: Error | undefined;
  try {
    // The text is fed line by line, so that a fault further down leaves the records above it.
    for (const [line] of text.matchAll(/[^\n]*\n?/g)) {
      if (all.push(...splitter.split(line).slice(0, SAMPLE_RECORDS)) >= SAMPLE_RECORDS) break;
    }
    if (isWhole && all.length < SAMPLE_RECORDS) all.push(...splitter.split());
  } catch (fault) {
    error = fault as Error;
  }

  const records = all.filter((record) => record.line >= firstLine && !isBlank(record));
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  if (counts.size > 1) counts.delete(1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0) ?? [1, 0];
  return { delimiter, records, width, score: width > 1 ? count : 0, error };
}

function textsOf({ cells }: CsvRecord): string[] {
  return cells.map((cell) => textOf(cell).trim());
}

function hasDate(record: CsvRecord): boolean {
  return textsOf(record).some((text) => /\D/.test(text) && parseCivil(text) !== undefined);
}
