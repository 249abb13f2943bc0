import type { Zone } from "@tsfile-js/core/internal/time";
import type { Batches } from "@tsfile-js/formats/internal/files";
import { cellReader, type CellStyle } from "@tsfile-js/formats/internal/values";
import type { DataType, Field } from "apache-arrow";
import { escapeControls } from "../terminal/escape.js";
import { countOf, formatCount } from "../terminal/quantities.js";
import { TableLayout, type Block } from "./table-layout.js";

/** Rows are laid out a block at a time, so printing starts once the first block is read. */
const ROWS_PER_BLOCK = 1000;
const CELLS_PER_BLOCK = 200_000;

const TABLE_STYLE: CellStyle = {
  null: "null",
  // Quotes tell these apart from a null and from padding.
  text: (text) => escapeControls(/^$|^null$|^ | $/.test(text) ? `"${text}"` : text),
  word: (word) => word,
  nested: escapeControls,
};

/** An aligned table for people, no wider than `lineWidth` where that can be done. */
export async function* tableChunks(
  batches: Batches,
  lineWidth: number,
  zoneOf?: () => Zone | undefined,
): AsyncGenerator<string> {
  let layout: TableLayout | undefined;
  let columnCount = 0;
  let rowCount = 0;
  // A column takes at least four characters with its gap, so those beyond the line are not
  // formatted.
  const blocks = blocksOf(batches, () => layout?.shownColumns ?? Math.ceil(lineWidth / 4), zoneOf);

  for await (const { fields, block } of blocks) {
    if (!layout && isPlan(fields, block)) {
      yield block[0][0].replaceAll(escapeControls("\n"), "\n");
      return;
    }
    if (!layout) {
      layout = new TableLayout(fields, block, lineWidth);
      columnCount = fields.length;
      yield layout.header();
    } else if (layout.widenFor(block)) {
      yield `\n${layout.header()}`;
    }
    rowCount += block[0].length;
    yield layout.rows(block);
  }
  if (layout) yield footer(layout, rowCount, columnCount);
}

/** What EXPLAIN gives is lines of text, which no cell could show. */
function isPlan(fields: readonly Field<DataType>[], [cells]: Block): boolean {
  const isOneCell = fields.length === 1 && cells.length === 1;
  return isOneCell && fields[0].name === "plan" && cells[0].startsWith("== Physical Plan ==");
}

/** Regroups batches into blocks of cells. A result without rows gives one empty block. */
async function* blocksOf(
  batches: Batches,
  columnsWanted: () => number,
  zoneOf: (() => Zone | undefined) | undefined,
): AsyncGenerator<{ fields: Field<DataType>[]; block: Block }> {
  let fields: Field<DataType>[] = [];
  let block: string[][] = [];
  let isFirst = true;

  for await (const batch of batches) {
    fields = batch.schema.fields as Field<DataType>[];
    if (fields.length === 0) continue;
    const columns = batch.data.children.slice(0, columnsWanted());
    const style = { ...TABLE_STYLE, zone: zoneOf?.() };
    let readers = columns.map((data) => cellReader(data, style));
    if (block.length === 0) block = readers.map(() => []);

    for (let row = 0; row < batch.numRows; row++) {
      for (const [column, read] of readers.entries()) block[column].push(read(row));
      const rows = block[0].length;
      if (rows < ROWS_PER_BLOCK && rows * block.length < CELLS_PER_BLOCK) continue;
      yield { fields, block };
      isFirst = false;
      readers = readers.slice(0, columnsWanted());
      block = readers.map(() => []);
    }
  }
  if (block.length > 0 && (isFirst || block[0].length > 0)) yield { fields, block };
}

function footer(layout: TableLayout, rowCount: number, columnCount: number): string {
  const { shownColumns, hasCutText } = layout;
  const parts = [countOf(rowCount, "row")];
  if (shownColumns < columnCount) {
    parts.push(`${formatCount(shownColumns)} of ${countOf(columnCount, "column")}`);
  }
  if (hasCutText) parts.push("long text cut");
  const hint = parts.length > 1 ? "To see everything, add: --format table | less -S\n" : "";
  return `(${parts.join(", ")})\n${hint}`;
}
