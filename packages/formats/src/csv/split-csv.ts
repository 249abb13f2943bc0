// We split CSV ourselves, since errors need each row's line and types need each cell's quotes.
import { badInput } from "../input-table.js";
import { countLines } from "../text/charset.js";
import type { Quoted } from "../text/text-rows.js";

export interface CsvRecord {
  readonly line: number;
  /** Cells without quotes are trimmed, unless the splitter keeps spaces. */
  readonly cells: (string | Quoted)[];
}

/** Beyond this, a record is more likely a quote that is never closed. */
const LONGEST_RECORD = 64 * 2 ** 20;

const [LINE_FEED, RETURN, QUOTE, SPACE] = [10, 13, 34, 32];

/** Cuts text into records as it arrives. Lines may end in LF, CRLF or CR. */
export class CsvSplitter {
  private readonly file: string;
  private readonly delimiter: number;
  private readonly keepsSpaces: boolean;
  private text = "";
  private at = 0;
  private line = 1;

  constructor(file: string, delimiter: string, { keepsSpaces = false } = {}) {
    this.file = file;
    this.keepsSpaces = keepsSpaces;
    this.delimiter = delimiter.charCodeAt(0);
  }

  /**
   * Gives the records that this chunk completes. Call it without a chunk at the end of the file.
   */
  split(chunk?: string): CsvRecord[] {
    const isLast = chunk === undefined;
    const rest = this.text.slice(this.at);
    // DOS ended its files with a Ctrl-Z.
    this.text = isLast ? `${rest.replace("\x1a", "")}\n\n` : rest + chunk;
    this.at = 0;
    const records: CsvRecord[] = [];
    for (let record = this.next(); record; record = this.next()) records.push(record);
    if (this.text.length - this.at > (isLast ? 1 : LONGEST_RECORD)) {
      throw badInput(this.file, this.line, "a quote is opened and never closed.");
    }
    return records;
  }

  /** Gives undefined and consumes nothing if the text ends before the record does. */
  private next(): CsvRecord | undefined {
    const { text, delimiter } = this;
    const cells: CsvRecord["cells"] = [];
    let { at } = this;
    let lines = 1;
    for (;;) {
      const start = at;
      while (text.charCodeAt(at) === SPACE && delimiter !== SPACE) at++;
      const close = text.charCodeAt(at) === QUOTE ? closingQuote(text, at + 1) : at - 1;
      const end = close === undefined ? text.length : this.cellEnd(close + 1);
      // After a CR, the next character tells whether an LF belongs to it.
      if (close === undefined || end >= text.length - 1) return undefined;

      if (close < at) {
        cells.push(this.keepsSpaces ? text.slice(start, end) : text.slice(at, end).trim());
      } else if (text.slice(close + 1, end).trim() === "") {
        const inner = text.slice(at + 1, close);
        cells.push({ text: inner.replaceAll('""', '"') });
        lines += countLines(inner);
      } else {
        const problem = "text follows a closing quote. Within quotes, write a quote twice.";
        throw badInput(this.file, this.line + lines - 1, problem);
      }
      at = end + 1;
      if (text.charCodeAt(end) !== delimiter) break;
    }

    if (text.charCodeAt(at - 1) === RETURN && text.charCodeAt(at) === LINE_FEED) at++;
    this.at = at;
    this.line += lines;
    return { line: this.line - lines, cells };
  }

  private cellEnd(at: number): number {
    const { text, delimiter } = this;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter || code === LINE_FEED || code === RETURN) break;
    }
    return at;
  }
}

function closingQuote(text: string, from: number): number | undefined {
  for (let at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 2)) {
    if (text.charCodeAt(at + 1) !== QUOTE) return at;
  }
  return undefined;
}

export function isBlank({ cells }: CsvRecord): boolean {
  return cells.every((cell) => cell === "") || (cells.length > 1 && cells.every(isEmpty));
}

export function isEmpty(cell: string | Quoted): boolean {
  return (typeof cell === "string" ? cell : cell.text) === "";
}
