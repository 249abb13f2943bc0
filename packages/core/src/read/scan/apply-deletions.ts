import type { TimeRanges } from "../../base/time/ranges.js";
import type { Column } from "../../columns/column.js";
import { type Rows, TIME } from "../../columns/rows.js";
import type { Deleted } from "../plan/chunk-groups.js";

/** Takes what is deleted out of the rows from `start` on, which are sorted by time. */
export function applyDeletions(rows: Rows, start: number, deleted: Deleted): void {
  const times = rows.column(TIME);
  for (const [column, ranges] of deleted.values) {
    for (const [first, end] of spansIn(times, start, ranges)) rows.column(column).erase(first, end);
  }

  const gone = spansIn(times, start, deleted.rows);
  if (gone.length === 0) return;
  const [[cut]] = gone;
  const tail = rows.slice(cut, rows.length);
  rows.truncate(cut);
  gone.forEach(([, end], i) => {
    const next = gone.at(i + 1)?.[0] ?? cut + tail.length;
    rows.appendRange(tail, end - cut, next - cut);
  });
  tail.release();
}

/** For each range that holds rows, its first row and the row after its last. */
function spansIn(times: Column, start: number, ranges: TimeRanges): [number, number][] {
  const spans: [number, number][] = [];
  for (const range of ranges) {
    const first = times.firstAbove(range.start - 1n, start);
    if (first === times.length) break;
    start = times.firstAbove(range.end, first);
    if (start > first) spans.push([first, start]);
  }
  return spans;
}
