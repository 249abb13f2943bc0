import type { CellStyle } from "../cells/cells.js";
import { lineChunks, type Batches } from "../cells/rows.js";

/**
 * Text that a spreadsheet would run, after any apostrophes. Escaping the text that only looks
 * escaped makes it reversible: drop the first character of each match that starts with one.
 */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Some spreadsheets also split at semicolons and tabs. Empty text is quoted to differ from null. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

export interface CsvOptions {
  readonly escapeFormulas: boolean;
  readonly delimiter?: string | undefined;
}

export async function* csvChunks(batches: Batches, options: CsvOptions): AsyncGenerator<string> {
  const { delimiter = "," } = options;
  const quote = (text: string): string =>
    NEEDS_QUOTES.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  const style: CellStyle = {
    null: "",
    text: options.escapeFormulas ? (text) => quote(escapeFormula(text)) : quote,
    word: (word) => word,
    nested: quote,
  };
  let hasHeader = false;
  for await (const batch of batches) {
    const { fields } = batch.schema;
    if (!hasHeader && fields.length > 0) {
      yield `${fields.map(({ name }) => style.text(name)).join(delimiter)}\n`;
      hasHeader = true;
    }
    const prefixes = fields.map((_, column) => (column === 0 ? "" : delimiter));
    yield* lineChunks(batch, style, { prefixes, end: "\n" });
  }
}

function escapeFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}
