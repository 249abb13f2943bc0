// Keeps the first, last, lowest and highest point of each series in each bucket (known as M4):
// a line through them covers the same pixels as a line through all the points.
import type { Column } from "../../columns/column.js";
import { type RowReader, type Rows, TIME } from "../../columns/rows.js";
import { gather, rowsOf, scatter } from "../../columns/select.js";
import type { RowKernels } from "../../tsfile/decode/row-kernels.js";
import type { Buckets } from "../plan/buckets.js";
import { pickRows } from "./picks.js";

/** `output` names the columns to pass on; the others only have their say in which rows stay. */
export function downsampled(
  reader: RowReader,
  buckets: Buckets,
  output: ReadonlySet<number>,
  kernels: RowKernels,
): RowReader {
  // What is kept so far of the last bucket, which later rows may still add to.
  let open: Rows | undefined;
  return {
    async read(into) {
      const rows = open ?? into.working();
      const kept = rows.length;
      let hasMore = await reader.read(rows);
      // Going over the kept rows again must not cost more than the new ones do.
      while (hasMore && rows.length < 2 * kept) hasMore = await reader.read(rows);

      const ends = bucketEnds(rows.column(TIME), buckets);
      const picks = new Map<number, Int32Array>();
      for (const index of rows.written()) {
        if (index !== TIME) picks.set(index, pickRows(rows.column(index), ends, kernels));
      }
      const closed = hasMore ? (ends.at(-2) ?? 0) : rows.length;
      appendPicks(into, rows, picks, [0, closed], (index) => output.has(index));
      open = hasMore ? into.working() : undefined;
      if (open) appendPicks(open, rows, picks, [closed, rows.length], () => true);
      rows.release();
      return hasMore;
    },
  };
}

/** The row after the last of each bucket that has rows. */
function bucketEnds(times: Column, buckets: Buckets): Int32Array {
  const ends: number[] = [];
  for (let row = 0; row < times.length;) {
    const last = buckets.endOf(buckets.of(times.int64At(row)));
    row = times.firstAbove(last, row + 1);
    ends.push(row);
  }
  return Int32Array.from(ends);
}

/** Appends the rows in a span that hold a pick, with nulls in the cells that were not picked. */
function appendPicks(
  into: Rows,
  rows: Rows,
  picks: ReadonlyMap<number, Int32Array>,
  [start, end]: [number, number],
  keeps: (column: number) => boolean,
): void {
  const inSpan = [...picks].map(([index, picked]) => ({
    index,
    picked: picked.subarray(countBelow(picked, start), countBelow(picked, end)),
  }));
  const chosen = unionOf(
    inSpan.map(({ picked }) => picked),
    start,
    end,
  );
  if (chosen.length === 0) return;

  gather(into.column(TIME), rows.column(TIME), chosen);
  const scratch = into.working();
  for (const { index, picked } of inSpan) {
    if (!keeps(index)) continue;
    const source = scratch.column(index);
    gather(source, rows.column(index), picked);
    const places = placesAmong(chosen, picked);
    scatter(into.column(index), chosen.length, [{ source, start: 0, places }]);
  }
  scratch.release();
  into.length += chosen.length;
}

/** Counts from the end, since a span leaves out at most the last bucket's few rows. */
function countBelow(rows: Int32Array, limit: number): number {
  if (limit === 0) return 0;
  let count = rows.length;
  while (count > 0 && rows[count - 1] >= limit) count--;
  return count;
}

/** The rows that are in any of the lists, ascending. All lie from `start` to `end`. */
function unionOf(lists: readonly Int32Array[], start: number, end: number): Int32Array {
  const isListed = new Uint8Array(end - start);
  for (const rows of lists) {
    for (let i = 0; i < rows.length; i++) isListed[rows[i] - start] = 1;
  }
  return rowsOf(isListed, start);
}

/** Where each of `some` stands in `all`. Both ascend. */
function placesAmong(all: Int32Array, some: Int32Array): Int32Array {
  const places = new Int32Array(some.length);
  for (let i = 0, place = 0; i < some.length; i++) {
    while (all[place] < some[i]) place++;
    places[i] = place;
  }
  return places;
}
