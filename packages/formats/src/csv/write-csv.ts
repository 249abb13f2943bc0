import type { CellStyle } from "../cells/cells.js";
import { type Batches, lineChunks } from "../cells/rows.js";
import type { EncodeOptions } from "../encode-options.js";
import { readingsOf } from "../text/numbers.js";
import { MISSING } from "../text/text-rows.js";
import { parseCivil } from "../times/civil.js";
import { checkDelimiter } from "./delimiter.js";
import { escapeFormula } from "./formulas.js";

/** Some spreadsheets also split at semicolons and tabs. Empty text is quoted to differ from null. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

export async function* csvChunks(batches: Batches, options: EncodeOptions): AsyncGenerator<string> {
  const delimiter = checkDelimiter(options.delimiter) ?? ",";
  const quote = (text: string): string =>
    NEEDS_QUOTES.test(text) || text.includes(delimiter) || looksTyped(text)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  const style: CellStyle = {
    null: "",
    text: (options.escapeFormulas ?? true) ? (text) => quote(escapeFormula(text)) : quote,
    word: (word) => word,
    nested: quote,
  };
  let needsHeader = options.header ?? true;
  for await (const batch of batches) {
    const { fields } = batch.schema;
    if (needsHeader && fields.length > 0) {
      yield `${fields.map(({ name }) => style.text(name)).join(delimiter)}\n`;
      needsHeader = false;
    }
    const prefixes = fields.map((_, column) => (column === 0 ? "" : delimiter));
    yield* lineChunks(batch, { ...style, zone: options.zoneOf?.() }, { prefixes, end: "\n" });
  }
}

/** Quotes tell our reader that such text is no number, date or missing value. */
function looksTyped(text: string): boolean {
  return MISSING.test(text) || readingsOf(text) !== 0 || parseCivil(text) !== undefined;
}
