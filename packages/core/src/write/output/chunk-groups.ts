import type { Column } from "../../columns/column.js";
import { rowsOf } from "../../columns/select.js";
import type { DeviceRows, FileFormat } from "../../tsfile/encode/chunk-group.js";
import { hasValues, pick } from "../../tsfile/encode/points.js";
import type { SortedGroup } from "../sort/row-buffer.js";

/** A reader holds a chunk group in memory, so none is longer than this. */
const MOST_ROWS = 250_000;

/** The chunk groups for a group's rows. `isComplete` says that its devices have no others. */
export function* chunkGroupsOf(
  group: SortedGroup,
  format: FileFormat,
  isComplete: boolean,
): Generator<DeviceRows> {
  const { times, end } = group;
  for (const { path, fields: all } of group.devices) {
    let fields = all.map((field) => ({ ...field, column: group.columnOf(field) }));
    // In a tree, an empty chunk would make a series of a measurement that only others have.
    if (isComplete && !format.table) fields = fields.filter((one) => hasValues(group, one.column));

    for (let start = group.start; start < end; start += MOST_ROWS) {
      const rows = { device: path, fields, times, start, end: Math.min(start + MOST_ROWS, end) };
      if (format.table) yield rows;
      else if (!fields.some(({ column }) => hasValues(rows, column))) continue;
      else yield format.aligned ? withoutEmptyRows(rows) : rows;
    }
  }
}

/** How many of a group's rows the file will hold. */
export function storedRowCount(group: SortedGroup, format: FileFormat): number {
  const { start, end } = group;
  if (format.table) return end - start;
  const columns = group.devices.flatMap(({ fields }) => fields.map((one) => group.columnOf(one)));
  return markValues(columns, start, end)?.reduce((sum, mark) => sum + mark, 0) ?? end - start;
}

/** For each row, 1 if any column has a value there. Undefined if a column has no nulls at all. */
function markValues(
  columns: readonly (Column | undefined)[],
  start: number,
  end: number,
): Uint8Array | undefined {
  if (columns.some((column) => column && !column.valid)) return undefined;
  const hasValue = new Uint8Array(end - start);
  for (const valid of columns.map((column) => column?.valid)) {
    if (!valid) continue;
    for (let row = start; row < end; row++) hasValue[row - start] |= valid[row];
  }
  return hasValue;
}

/** In the tree model, a row without a value does not exist. */
function withoutEmptyRows(rows: DeviceRows): DeviceRows {
  const { start, end, fields } = rows;
  const columns = fields.map(({ column }) => column);
  const hasValue = markValues(columns, start, end);
  if (!hasValue?.includes(0)) return rows;

  const kept = rowsOf(hasValue, start);
  return {
    device: rows.device,
    fields: fields.map((field) => ({ ...field, column: field.column && pick(field.column, kept) })),
    times: pick(rows.times, kept),
    start: 0,
    end: kept.length,
  };
}
