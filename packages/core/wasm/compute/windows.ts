// Window functions over one partition in the order of time. A row's frame is the rows from its
// entry in `starts` up to its entry in `ends`. Neither list ever steps back.

import { at, entry, isBelow, isSet, put, putEntry } from "./access";

export function rowsAhead(offset: i32, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) putEntry(out, row, max(min(row + offset, count), 0));
}

/** For each row, the first whose time is at least `offset` later. */
export function timesAhead(times: usize, offset: i64, count: i32, out: usize): void {
  for (let row = 0, ahead = 0; row < count; row++) {
    const time = at<i64>(times, row);
    const limit = time + offset;
    const overflows = ((time ^ limit) & (offset ^ limit)) < 0;
    if (overflows && offset > 0) ahead = count;
    while (!overflows && ahead < count && at<i64>(times, ahead) < limit) ahead++;
    putEntry(out, row, ahead);
  }
}

/** `totals` is room for a list of one more than `count`. */
export function countFrames(
  valid: usize,
  starts: usize,
  ends: usize,
  count: i32,
  totals: usize,
  out: usize,
): void {
  for (let row = 0, total = 0; valid !== 0 && row <= count; total += at<i32>(valid, row++)) {
    putEntry(totals, row, total);
  }
  for (let row = 0; row < count; row++) {
    const start = entry(starts, row);
    const end = entry(ends, row);
    put<i64>(
      out,
      row,
      max(valid === 0 ? end - start : entry(totals, end) - entry(totals, start), 0),
    );
  }
}

/** Lists the first or last row of each frame. An empty frame gets some row. */
export function frameEdges(bounds: usize, step: i32, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    putEntry(out, row, max(min(entry(bounds, row) + step, count - 1), 0));
  }
}

const enum Fold {
  SUM,
  MIN,
  MAX,
}

function combine<T>(fold: Fold, a: T, b: T): T {
  if (fold === Fold.SUM) return a + b;
  return (fold === Fold.MIN ? isBelow<T>(b, a) : isBelow<T>(a, b)) ? b : a;
}

/**
 * Subtracting the rows that leave a frame would spread rounding errors and NaN. So a frame is cut
 * in two at `middle`: `tails` holds the result from each row up to there, and `head` the rest.
 */
function slide<T>(
  fold: Fold,
  neutral: T,
  values: usize,
  valid: usize,
  starts: usize,
  ends: usize,
  count: i32,
  tails: usize,
  out: usize,
): void {
  let head = neutral;
  for (let row = 0, middle = 0, reached = 0; row < count; row++) {
    const start = entry(starts, row);
    const end = entry(ends, row);
    if (start >= middle) {
      let tail = neutral;
      put<T>(tails, start, tail);
      for (let i = end - 1; i >= start; i--) {
        if (isSet(valid, i)) tail = inline.always(combine<T>(fold, at<T>(values, i), tail));
        put<T>(tails, i, tail);
      }
      head = neutral;
      middle = reached = max(start, end);
    }
    for (; reached < end; reached++) {
      if (isSet(valid, reached))
        head = inline.always(combine<T>(fold, head, at<T>(values, reached)));
    }
    put<T>(out, row, inline.always(combine<T>(fold, at<T>(tails, start), head)));
  }
}

export function slideDoubles(
  fold: Fold,
  values: usize,
  valid: usize,
  starts: usize,
  ends: usize,
  count: i32,
  tails: usize,
  out: usize,
): void {
  const neutral: f64 = fold === Fold.SUM ? 0 : fold === Fold.MIN ? NaN : -Infinity;
  slide<f64>(fold, neutral, values, valid, starts, ends, count, tails, out);
}

/** Sums wrap around. */
export function slideLongs(
  fold: Fold,
  values: usize,
  valid: usize,
  starts: usize,
  ends: usize,
  count: i32,
  tails: usize,
  out: usize,
): void {
  const neutral: i64 = fold === Fold.SUM ? 0 : fold === Fold.MIN ? i64.MAX_VALUE : i64.MIN_VALUE;
  slide<i64>(fold, neutral, values, valid, starts, ends, count, tails, out);
}
