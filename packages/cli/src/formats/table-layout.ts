import {
  align,
  type Alignment,
  displayWidth,
  truncateToWidth,
  widest,
} from "@tsfile-js/core/internal/text";
import type { DataType, Field } from "apache-arrow";
import { COLUMN_GAP } from "../terminal/align.js";
import { escapeControls } from "../terminal/escape.js";
import { formatCount } from "../terminal/quantities.js";
import { isNumeric, typeName } from "./type-names.js";

/** Text is cut to make room, but never to less than this, which holds any timestamp. */
const MIN_TEXT_WIDTH = 32;

/** Cells by column, then row. */
export type Block = readonly (readonly string[])[];

interface PrintedColumn {
  /** The name, on one line or folded over several. */
  heading: string[];
  readonly type: string;
  readonly alignment: Alignment;
  width: number;
  /** The width at which text is cut. Numbers never are. */
  maxWidth: number;
}

/**
 * Fits columns into a line's width from a sample of their cells. It gives up as little as it
 * must, in this order: names are folded at dots, long text is cut, the last columns are left out.
 */
export class TableLayout {
  readonly #columns: PrintedColumn[];
  readonly #hidden: number;
  #hasCutText = false;

  constructor(fields: readonly Field<DataType>[], sample: Block, lineWidth: number) {
    const cellWidths = sample.map(widest);
    const columns = cellWidths.map((width, index) => columnOf(fields[index], width));
    const overflow = (): number => totalWidth(columns) - lineWidth;

    if (overflow() > 0) {
      for (const [index, column] of columns.entries()) foldHeading(column, cellWidths[index]);
    }
    const texts = columns.filter(({ alignment }) => alignment === "left");
    for (const column of texts.toSorted((a, b) => b.width - a.width)) {
      const least = Math.max(MIN_TEXT_WIDTH, widest([...column.heading, column.type]));
      column.maxWidth = Math.max(least, column.width - overflow());
      column.width = Math.min(column.width, column.maxWidth);
    }
    if (overflow() > 0 || columns.length < fields.length) {
      const noteWidth = COLUMN_GAP.length + hiddenNote(fields.length).length;
      while (columns.length > 1 && overflow() + noteWidth > 0) columns.pop();
    }
    this.#columns = columns;
    this.#hidden = fields.length - columns.length;
  }

  get shownColumns(): number {
    return this.#columns.length;
  }

  get hasCutText(): boolean {
    return this.#hasCutText;
  }

  /** Makes room for cells that are wider than the sample's, and tells whether any were. */
  widenFor(block: Block): boolean {
    const before = totalWidth(this.#columns);
    for (const [index, column] of this.#columns.entries()) {
      column.width = Math.max(column.width, Math.min(widest(block[index]), column.maxWidth));
    }
    return totalWidth(this.#columns) > before;
  }

  header(): string {
    const depth = this.#columns.reduce((most, { heading }) => Math.max(most, heading.length), 0);
    let text = "";
    for (let line = -depth; line < 0; line++) {
      const names = this.#columns.map(({ heading }) => heading.at(line) ?? "");
      text += this.#line(names, line === -1 && this.#hidden > 0 ? hiddenNote(this.#hidden) : "");
    }
    text += this.#line(this.#columns.map(({ type }) => type));
    return text + this.#line(this.#columns.map(({ width }) => "─".repeat(width)));
  }

  rows(block: Block): string {
    const lines = block[0].map((_, row) =>
      this.#line(this.#columns.map((column, index) => this.#cut(block[index][row], column))),
    );
    return lines.join("");
  }

  #cut(text: string, { maxWidth }: PrintedColumn): string {
    if (maxWidth === Infinity) return text;
    const shown = truncateToWidth(text, maxWidth);
    if (shown !== text) this.#hasCutText = true;
    return shown;
  }

  #line(cells: readonly string[], note = ""): string {
    const aligned = this.#columns.map(({ width, alignment }, index) =>
      align(cells[index], width, alignment),
    );
    return `${[...aligned, note].join(COLUMN_GAP).trimEnd()}\n`;
  }
}

function columnOf({ name, type }: Field<DataType>, cellWidth: number): PrintedColumn {
  const heading = [escapeControls(name)];
  return {
    heading,
    type: typeName(type),
    alignment: isNumeric(type) ? "right" : "left",
    width: Math.max(cellWidth, widest([...heading, typeName(type)])),
    maxWidth: Infinity,
  };
}

/** Breaks a path such as `root.plant.pump.speed` after dots, into lines as wide as the cells. */
function foldHeading(column: PrintedColumn, cellWidth: number): void {
  const levels = column.heading[0].split(/(?<=\.)/);
  column.width = Math.max(cellWidth, widest([...levels, column.type]));
  // Lines are filled from the end, so that the measurements of all columns stand on one line.
  const lines = levels.splice(-1);
  for (const level of levels.reverse()) {
    const fits = lines.length > 1 && displayWidth(level + lines[0]) <= column.width;
    if (fits) lines[0] = level + lines[0];
    else lines.unshift(level);
  }
  column.heading = lines;
}

function totalWidth(columns: readonly PrintedColumn[]): number {
  return columns.reduce((sum, { width }) => sum + width + COLUMN_GAP.length, -COLUMN_GAP.length);
}

function hiddenNote(count: number): string {
  return `+${formatCount(count)}`;
}
