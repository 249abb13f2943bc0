import type { InputFile } from "@tsfile-js/core/internal/files";
import { positionOf } from "@tsfile-js/core/internal/write";
import { badInput, type InputOptions, type InputTable, quoted } from "../input-table.js";
import { openText, type TextFile } from "../text/charset.js";
import {
  type Cell,
  type Quoted,
  textOf,
  type TextRecord,
  type TextRows,
} from "../text/text-rows.js";
import { openTextTable } from "../text/text-table.js";
import { parseCivil, parseClock } from "../times/civil.js";
import { type CsvLayout, findLayout } from "./find-layout.js";
import { unescapeFormula } from "./formulas.js";
import { type CsvRecord, CsvSplitter, isBlank, isEmpty } from "./split-csv.js";

/** The layout is guessed from this much text, which holds the header of even a very wide table. */
const SAMPLE_LENGTH = 4 * 2 ** 20;

const DELIMITER_NAMES: Partial<Record<string, string>> = { "\t": "tabs", ";": "semicolons" };

export async function openCsv(file: InputFile, options: InputOptions): Promise<InputTable> {
  const text = await openText(file, options);
  let start = "";
  let isWhole = true;
  for await (const chunk of text.read()) {
    isWhole = start.length < SAMPLE_LENGTH;
    if (!isWhole) break;
    start += chunk;
  }
  const layout = findLayout(file.name, start, isWhole, options);
  return openTextTable(
    joinDateAndTime(new CsvRows(text, layout, options), layout.sample, options),
    options,
  );
}

class CsvRows implements TextRows {
  readonly name: string;
  readonly names: string[] = [];
  readonly unnamed = new Set<number>();
  readonly delimiter: string;
  readonly choices: string[] = [];
  private readonly text: TextFile;
  private readonly header: CsvRecord;
  private readonly options: InputOptions;
  /**
   * Whether quotes mark a cell as text, as in our own output. They do not if every cell has them.
   */
  private readonly quotesMarkText: boolean;
  private readonly taken = new Set<string>();
  private readonly warned = new Set<string>();

  constructor(text: TextFile, layout: CsvLayout, options: InputOptions) {
    const { delimiter, header, titles, sample } = layout;
    this.name = text.name;
    this.delimiter = delimiter;
    this.text = text;
    this.header = header;
    this.options = options;
    this.quotesMarkText = hasBareCell(header) && sample.some(hasBareCell);

    if (text.charset !== "utf-8") this.choices.push(`The text is in ${text.charset}.`);
    if (delimiter !== ",") {
      this.choices.push(`Cells are split at ${DELIMITER_NAMES[delimiter] ?? quoted(delimiter)}.`);
    }
    if (titles > 0) {
      this.choices.push(`The header is on line ${header.line}, and the text above it is left out.`);
    }
    for (const cell of header.cells) this.addName(this.unescape(textOf(cell)), cell);
  }

  async *read(): AsyncGenerator<TextRecord[]> {
    const splitter = new CsvSplitter(this.name, this.delimiter);
    for await (const chunk of this.text.read()) yield this.rowsOf(splitter.split(chunk));
    yield this.rowsOf(splitter.split());
  }

  private addName(text: string, cell: string | Quoted): void {
    const given = typeof cell !== "string" && this.quotesMarkText ? text : text.trim();
    let name = given;
    if (name === "") this.unnamed.add(this.names.length);
    for (let count = 1; name === "" || this.taken.has(name); count++) {
      name = given === "" ? `column_${this.names.length + count}` : `${given}_${count + 1}`;
    }
    if (given !== "" && name !== given) {
      this.choices.push(`The header has ${quoted(given)} again, which becomes ${quoted(name)}.`);
    }
    this.names.push(name);
    this.taken.add(name);
  }

  private rowsOf(records: readonly CsvRecord[]): TextRecord[] {
    const width = this.names.length;
    return records.flatMap((record) => {
      const { line, cells } = record;
      if (line <= this.header.line || isBlank(record)) return [];
      if (this.isHeader(record)) {
        this.warn("REPEATED_HEADER", line, "the header comes again, and is passed over.");
        return [];
      }
      if (cells.length > width && !cells.slice(width).every(isEmpty)) {
        const problem = `the row has ${cells.length} cells, but the header has ${width}.`;
        throw badInput(
          this.name,
          line,
          `${problem} Put quotes around cells that hold the delimiter.`,
        );
      }
      if (cells.length < width && !this.unnamed.has(cells.length)) {
        const problem = `the row has ${cells.length} of ${width} cells.`;
        this.warn("SHORT_ROW", line, `${problem} In such rows the missing cells are null.`);
      }
      return { line, cells: cells.slice(0, width).map((cell) => this.cellOf(cell)) };
    });
  }

  /** Files that were concatenated repeat their header among the rows. */
  private isHeader({ cells }: CsvRecord): boolean {
    const names = this.header.cells;
    const isSame = (cell: string | Quoted, i: number): boolean =>
      textOf(cell).replace("\uFEFF", "") === textOf(names[i]);
    return cells.length === names.length && cells.length > 1 && cells.every(isSame);
  }

  private cellOf(cell: string | Quoted): Cell {
    const given = textOf(cell);
    const text = this.unescape(given);
    if (text !== given) return { text };
    // A cell that holds the delimiter needs its quotes, so they do not mark it as text.
    const isMarked =
      typeof cell !== "string" && this.quotesMarkText && !text.includes(this.delimiter);
    if (isMarked) return cell;
    return text === "" ? null : text;
  }

  private unescape(text: string): string {
    return this.options.escapeFormulas === false ? text : unescapeFormula(text);
  }

  private warn(code: string, line: number, problem: string): void {
    if (this.warned.has(code)) return;
    this.warned.add(code);
    this.options.onWarning?.({ code, message: `${this.name}, line ${line}: ${problem}` });
  }
}

function hasBareCell({ cells }: CsvRecord): boolean {
  return cells.some((cell) => typeof cell === "string" && cell !== "");
}

/** Loggers often give the day and the time of day a column each. */
function joinDateAndTime(
  rows: TextRows,
  sample: readonly CsvRecord[],
  options: InputOptions,
): TextRows {
  const [date, time] = ["date", "time"].map((name) => positionOf(rows.names, name));
  if (!options.needsTime || date < 0 || time < 0 || sample.length === 0) return rows;
  const [day, clock] = [date, time].map((index) => textOf(sample[0].cells.at(index) ?? "").trim());
  const isOtherTime = options.time !== undefined && positionOf(rows.names, options.time) !== time;
  if (isOtherTime || !parseClock(clock) || parseCivil(day)?.clock) return rows;

  function join({ line, cells }: TextRecord): TextRecord {
    const parts = [date, time].map((index) => textOf(cells.at(index) ?? "").trim());
    const joined = parts.includes("") ? null : parts.join(" ");
    return { line, cells: cells.map((cell, i) => (i === time ? joined : cell)).toSpliced(date, 1) };
  }
  return {
    name: rows.name,
    names: rows.names.toSpliced(date, 1),
    unnamed: new Set([...(rows.unnamed ?? [])].map((index) => index - Number(index > date))),
    delimiter: rows.delimiter,
    choices: [
      ...rows.choices,
      `${rows.names[date]} and ${rows.names[time]} together give the time.`,
    ],
    async *read() {
      for await (const records of rows.read()) yield records.map(join);
    },
  };
}
