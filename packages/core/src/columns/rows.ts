import type { DataType } from "../format/types.js";
import { Column } from "./column.js";

/** The position of the time column in every table. */
export const TIME = 0;

/**
 * Rows of a table, column by column. A column exists once it has been written to, and is null
 * wherever it has not, so a table of thousands of columns costs only what its devices fill.
 * To add rows, append to the columns and then raise `length`.
 */
export class Rows {
  length = 0;
  readonly types: readonly DataType[];
  /** The length at which a reader that can choose should stop. */
  readonly wanted: number;
  private readonly expected: number;
  private readonly columns = new Map<number, Column>();

  constructor(types: readonly DataType[], wanted: number, expected = 0) {
    this.types = types;
    this.wanted = wanted;
    this.expected = expected;
  }

  /** A column, filled up with nulls to the current length. */
  column(index: number): Column {
    let column = this.columns.get(index);
    if (!column) this.columns.set(index, (column = new Column(this.types[index], this.expected)));
    if (column.length < this.length) column.appendNulls(this.length - column.length);
    return column;
  }

  has(index: number): boolean {
    return this.columns.has(index);
  }

  /** The positions of the columns that have been written to. */
  written(): number[] {
    return [...this.columns.keys()];
  }

  get byteLength(): number {
    let bytes = 0;
    for (const column of this.columns.values()) bytes += column.byteLength;
    return bytes;
  }

  /** Appends the rows `start` to `end` of another set. */
  appendRange(source: Rows, start: number, end: number): void {
    for (const index of source.columns.keys()) {
      this.column(index).appendRange(source.column(index), start, end);
    }
    this.length += end - start;
  }

  slice(start: number, end: number): Rows {
    const slice = new Rows(this.types, this.wanted);
    slice.appendRange(this, start, end);
    return slice;
  }

  /** Drops the rows from `length` on, and keeps the memory for reuse. */
  truncate(length: number): void {
    this.length = length;
    for (const column of this.columns.values()) column.length = Math.min(column.length, length);
  }
}

/** Produces a table's rows in the order of time, a piece at a time. */
export interface RowReader {
  /** Appends the next rows, possibly none. Returns false if no more can follow. */
  read(into: Rows): Promise<boolean>;
}
