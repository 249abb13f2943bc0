import type { DataType } from "../base/types.js";
import { Column } from "./column.js";

/** The position of the time column in every table. */
export const TIME = 0;

/** Rows as they cross between threads, where a column keeps its fields but loses its methods. */
export interface RowsData {
  readonly length: number;
  readonly columns: readonly (readonly [
    index: number,
    column: Pick<Column, "type" | "bytes" | "offsets" | "valid">,
  ])[];
}

type Spares = Map<DataType, Column[]>;

const MOST_SPARES = 64;

/**
 * Rows of a table, column by column. A column exists once it has been written to, and is null
 * wherever it has not, so a table of thousands of columns costs only what its devices fill.
 * To add rows, append to the columns and then raise `length`.
 */
export class Rows {
  length = 0;
  readonly types: readonly DataType[];
  /** A reader stops adding rows at this length, if it has the choice. */
  readonly wanted: number;
  private readonly expected: number;
  private readonly columns = new Map<number, Column>();

  /**
   * Released columns are kept here for reuse, since fresh memory costs more than decoding into it.
   */
  private readonly spares: Spares;

  constructor(
    types: readonly DataType[],
    wanted: number,
    expected = 0,
    spares: Spares = new Map(),
  ) {
    this.spares = spares;
    this.types = types;
    this.wanted = wanted;
    this.expected = expected;
  }

  /** Takes the rows that another thread has made. */
  static from({ length, columns }: RowsData, types: readonly DataType[]): Rows {
    const rows = new Rows(types, length);
    rows.length = length;
    for (const [index, data] of columns) {
      rows.columns.set(index, Object.assign(new Column(data.type), data));
    }
    return rows;
  }

  toData(): RowsData {
    return {
      length: this.length,
      columns: this.written().map((index) => [index, this.column(index)]),
    };
  }

  /** A column, filled up with nulls to the current length. */
  column(index: number): Column {
    let column = this.columns.get(index);
    if (!column) {
      const type = this.types[index];
      const spare = this.expected === 0 ? this.spares.get(type)?.pop() : undefined;
      this.columns.set(index, (column = spare ?? new Column(type, this.expected)));
    }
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

  /** Empty rows of the same table, as scratch space for a reader. `release` them when done. */
  working(wanted = this.wanted): Rows {
    return new Rows(this.types, wanted, 0, this.spares);
  }

  /** Empty rows of the same table, to fill after these have been handed on as a batch. */
  successor(wanted: number, expected: number): Rows {
    return new Rows(this.types, wanted, expected, this.spares);
  }

  release(): void {
    for (const column of this.columns.values()) {
      column.length = 0;
      column.valid = undefined;
      const spares = this.spares.get(column.type) ?? [];
      if (spares.length < MOST_SPARES) spares.push(column);
      this.spares.set(column.type, spares);
    }
    this.columns.clear();
    this.length = 0;
  }

  slice(start: number, end: number): Rows {
    const slice = this.working();
    slice.appendRange(this, start, end);
    return slice;
  }

  /** Drops the rows from `length` on, and keeps the memory for reuse. */
  truncate(length: number): void {
    this.length = length;
    for (const column of this.columns.values()) column.length = Math.min(column.length, length);
  }
}

/** Produces a table's rows in the order of time, some with each call. */
export interface RowReader {
  /** Appends the next rows, possibly none. Returns false if no more can follow. */
  read(into: Rows): Promise<boolean>;
}
