import { Column } from "../../columns/column.js";
import { gather, rowsOf } from "../../columns/select.js";
import type { RowRange } from "./chunk-group.js";
import type { Points } from "./pages.js";

/** The values among some rows that are not null. They are copied only if there are nulls. */
export function pointsOf({ times, start, end }: RowRange, values: Column): Points {
  const valid = values.valid?.subarray(start, end);
  if (!valid?.includes(0)) return { times, values, start, end };

  const rows = rowsOf(valid);
  for (let i = 0; i < rows.length; i++) rows[i] += start;
  return { times: pick(times, rows), values: pick(values, rows), start: 0, end: rows.length };
}

export function pick(source: Column, rows: Int32Array): Column {
  const picked = new Column(source.type);
  gather(picked, source, rows);
  return picked;
}

export function hasValues({ start, end }: RowRange, column: Column | undefined): column is Column {
  return column !== undefined && (column.valid?.subarray(start, end).includes(1) ?? true);
}
