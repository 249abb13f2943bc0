// Readers that wrap another.
import type { RowReader, Rows } from "../columns/rows.js";
import { gather, rowsOf } from "../columns/select.js";
import { type Condition, TRUE } from "../filter/condition.js";
import { evaluate } from "../filter/evaluate.js";

/** Passes on the rows that match, with the columns that `keeps` names. */
export function filtered(
  reader: RowReader,
  condition: Condition,
  keeps: (column: number) => boolean,
): RowReader {
  if (condition === TRUE) return reader;
  return {
    async read(into) {
      const rows = into.working();
      const hasMore = await reader.read(rows);
      const matches = rowsOf(evaluate(condition, (index) => rows.column(index), 0, rows.length));
      if (matches.length > 0) append(into, rows, rows.written().filter(keeps), matches);
      rows.release();
      return hasMore;
    },
  };
}

function append(into: Rows, rows: Rows, columns: readonly number[], matches: Int32Array): void {
  const first = matches[0];
  const end = matches[matches.length - 1] + 1;
  for (const index of columns) {
    if (end - first === matches.length)
      into.column(index).appendRange(rows.column(index), first, end);
    else gather(into.column(index), rows.column(index), matches);
  }
  into.length += matches.length;
}

/** A stream's value in a label or partition column. Text is its number in the dictionary. */
export interface Label {
  readonly column: number;
  readonly value: number | bigint;
}

export function labelled(reader: RowReader, labels: readonly Label[]): RowReader {
  if (labels.length === 0) return reader;
  return {
    async read(into) {
      const start = into.length;
      const columns = labels.map(({ column }) => into.column(column));
      const hasMore = await reader.read(into);
      if (into.length === start) return hasMore;
      labels.forEach(({ value }, i) => {
        // A reader that rearranges its rows fills every column up with nulls.
        columns[i].length = start;
        columns[i].appendRepeated(value, into.length - start);
      });
      return hasMore;
    },
  };
}
