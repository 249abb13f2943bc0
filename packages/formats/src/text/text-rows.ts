// What the CSV and JSON readers hand on: cells that have no types yet.

/** Text that the file itself marks as text. */
export interface Quoted {
  readonly text: string;
}

export type Cell = string | Quoted | null;

export interface TextRecord {
  readonly line: number;
  /** Those that are missing at the end are null. */
  readonly cells: readonly Cell[];
}

/** A cell that is kept as an example, for a message. */
export interface ExampleCell {
  readonly text: string;
  readonly line: number;
}

export interface TextRows {
  readonly name: string;
  /** In JSON, the list grows as the file is read. */
  readonly names: readonly string[];
  /** Columns that have no name in the file, and are left out if they have no value either. */
  readonly unnamed?: ReadonlySet<number>;
  /** Undefined for JSON, whose strings may be dates, bytes or NaN, but not other numbers. */
  readonly delimiter?: string;
  readonly choices: readonly string[];
  read(): AsyncIterable<readonly TextRecord[]>;
}

export function textOf(cell: string | Quoted): string {
  return typeof cell === "string" ? cell : cell.text;
}

/** What people and programs write for a missing number. In a column of text it is text. */
export const MISSING = /^(|-{1,3}|\?|n\/?a|#n\/a|null|none|nil|\\N)$/i;
