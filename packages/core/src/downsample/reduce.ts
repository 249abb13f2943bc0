// Keeps the first, last, lowest and highest point of each series in each bucket (known as M4):
// a line through them covers the same pixels as a line through all the points.
import type { Column } from "../columns/column.js";
import { type RowReader, type Rows, TIME } from "../columns/rows.js";
import { gather, rowsOf } from "../columns/select.js";
import type { Buckets } from "./buckets.js";
import { markPicks } from "./picks.js";

/** `output` names the columns to pass on; the others only have their say in which rows stay. */
export function downsampled(
  reader: RowReader,
  buckets: Buckets,
  output: ReadonlySet<number>,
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
      const picks = new Map<number, Uint8Array>();
      for (const index of rows.written()) {
        if (index !== TIME) picks.set(index, markPicks(rows.column(index), ends));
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
function bucketEnds(times: Column, buckets: Buckets): number[] {
  const ends: number[] = [];
  for (let row = 0; row < times.length;) {
    const last = buckets.endOf(buckets.of(times.int64At(row)));
    row = times.firstAbove(last, row + 1);
    ends.push(row);
  }
  return ends;
}

/** Appends the rows in a span that hold a pick, with nulls in the cells that were not picked. */
function appendPicks(
  into: Rows,
  rows: Rows,
  picks: ReadonlyMap<number, Uint8Array>,
  [start, end]: [number, number],
  keeps: (column: number) => boolean,
): void {
  const any = new Uint8Array(rows.length);
  for (const marks of picks.values()) {
    for (let row = start; row < end; row++) any[row] |= marks[row];
  }
  const chosen = rowsOf(any);
  if (chosen.length === 0) return;

  gather(into.column(TIME), rows.column(TIME), chosen);
  for (const [index, marks] of picks) {
    if (keeps(index)) gather(into.column(index), rows.column(index), chosen, marks);
  }
  into.length += chosen.length;
}
