// Readers that wrap another.
import { type Condition, TRUE } from "../../columns/filter/condition.js";
import { evaluate } from "../../columns/filter/evaluate.js";
import { type RowReader, type Rows, TIME } from "../../columns/rows.js";
import { gather, rowsOf } from "../../columns/select.js";
import { splitOffTimes } from "../plan/pruning.js";

/** Passes on the rows that match, with the columns that `keeps` names. */
export function filtered(
  reader: RowReader,
  condition: Condition,
  keeps: (column: number) => boolean,
): RowReader {
  if (condition === TRUE) return reader;
  const { range, rest } = splitOffTimes(condition);
  return {
    async read(into) {
      const rows = into.working();
      const hasMore = await reader.read(rows);
      const times = rows.column(TIME);
      const start = times.firstAbove(range.start - 1n, 0);
      const end = times.firstAbove(range.end, start);
      if (start < end)
        appendMatches(into, rows, { start, end }, rest, rows.written().filter(keeps));
      rows.release();
      return hasMore;
    },
  };
}

function appendMatches(
  into: Rows,
  rows: Rows,
  { start, end }: { start: number; end: number },
  condition: Condition,
  columns: readonly number[],
): void {
  if (condition !== TRUE) {
    const flags = evaluate(condition, (index) => rows.column(index), start, end);
    const matches = rowsOf(flags, start);
    if (matches.length === 0) return;
    start = matches[0];
    end = matches[matches.length - 1] + 1;
    if (end - start > matches.length) {
      for (const index of columns) gather(into.column(index), rows.column(index), matches);
      into.length += matches.length;
      return;
    }
  }
  for (const index of columns) into.column(index).appendRange(rows.column(index), start, end);
  into.length += end - start;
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
