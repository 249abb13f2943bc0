// Adds runs of rows to their groups' states. A state is four words. The second is the result, and
// the first is 0 while that is null. All functions take two vectors, each with its validity, and
// the states.

import { at, entry, isBelow, isSet, put } from "./access";

let ends: usize = 0;
let groups: usize = 0;
let runs = 0;

/** Names the runs for the calls that follow: the row after each one's last, and its group. */
export function useRuns(runEnds: usize, runGroups: usize, runCount: i32): void {
  ends = runEnds;
  groups = runGroups;
  runs = runCount;
}

function stateOf(states: usize, run: i32): usize {
  return states + (usize(entry(groups, run)) << 5);
}

function countValid(valid: usize, start: i32, end: i32): i64 {
  if (valid === 0) return end - start;
  let count: i64 = 0;
  for (let row = start; row < end; row++) count += at<i64>(valid, row);
  return count;
}

/** Copies one word of each state. */
export function takeWords(states: usize, word: i32, count: i32, out: usize): void {
  for (let group = 0; group < count; group++)
    put<i64>(out, group, at<i64>(states, 4 * group + word));
}

export function count(_x: usize, valid: usize, _y: usize, _yValid: usize, states: usize): void {
  for (let run = 0, start = 0; run < runs; start = entry(ends, run++)) {
    const state = stateOf(states, run);
    put<i64>(state, 0, 1);
    put<i64>(
      state,
      1,
      at<i64>(state, 1) + inline.always(countValid(valid, start, entry(ends, run))),
    );
  }
}

export function sumDoubles(x: usize, valid: usize, _y: usize, _yValid: usize, states: usize): void {
  for (let run = 0, row = 0; run < runs; run++) {
    const end = entry(ends, run);
    const state = stateOf(states, run);
    let sum: f64 = 0;
    let seen: i64 = 0;
    if (valid === 0) {
      // Four sums side by side do not wait for each other.
      let front = f64x2.splat(0);
      let back = front;
      for (; row + 4 <= end; row += 4) {
        front = f64x2.add(front, at<v128>(x, row));
        back = f64x2.add(back, at<v128>(x, row + 2));
      }
      front = f64x2.add(front, back);
      sum = f64x2.extract_lane(front, 0) + f64x2.extract_lane(front, 1);
      for (; row < end; row++) sum += at<f64>(x, row);
      seen = 1;
    }
    for (; row < end; row++) {
      const flag = at<i64>(valid, row);
      sum += reinterpret<f64>(at<i64>(x, row) & -flag);
      seen |= flag;
    }
    put<i64>(state, 0, at<i64>(state, 0) | seen);
    put<f64>(state, 1, at<f64>(state, 1) + sum);
  }
}

/** The sum has 96 bits, so that it cannot overflow: the low 32 in word 1, the rest in word 2. */
export function sumLongs(x: usize, valid: usize, _y: usize, _yValid: usize, states: usize): void {
  for (let run = 0, row = 0; run < runs; run++) {
    const state = stateOf(states, run);
    let seen = at<i64>(state, 0);
    let low = at<i64>(state, 1);
    let high = at<i64>(state, 2);
    for (const end = entry(ends, run); row < end; row++) {
      const flag = valid === 0 ? 1 : at<i64>(valid, row);
      const value = at<i64>(x, row) & -flag;
      low += value & 0xffffffff;
      high += value >> 32;
      seen |= flag;
    }
    put<i64>(state, 0, seen);
    put<i64>(state, 1, low & 0xffffffff);
    put<i64>(state, 2, high + (low >> 32));
  }
}

/** Keeps x of the first row with the most extreme y. Word 2 is that y, and word 3 says it is set. */
function extremes<T>(
  isMax: bool,
  x: usize,
  xValid: usize,
  y: usize,
  yValid: usize,
  states: usize,
): void {
  for (let run = 0, row = 0; run < runs; run++) {
    const end = entry(ends, run);
    const state = stateOf(states, run);
    let best = at<T>(state, 2);
    let bestRow = -1;
    if (at<i64>(state, 3) === 0) {
      while (row < end && !isSet(yValid, row)) row++;
      if (row < end) best = at<T>(y, (bestRow = row));
    }
    for (; row < end; row++) {
      const key = at<T>(y, row);
      if (isMax ? best >= key : key >= best) continue;
      if (!(isMax ? isBelow<T>(best, key) : isBelow<T>(key, best)) || !isSet(yValid, row)) continue;
      best = key;
      bestRow = row;
    }
    if (bestRow < 0) continue;
    put<i64>(state, 0, i64(isSet(xValid, bestRow)));
    put<i64>(state, 1, at<i64>(x, bestRow));
    put<T>(state, 2, best);
    put<i64>(state, 3, 1);
  }
}

/** Keeps x of the first or last row in which y is not null. Word 3 says that there was one. */
function edges(isLast: bool, x: usize, xValid: usize, yValid: usize, states: usize): void {
  for (let run = 0, start = 0; run < runs; start = entry(ends, run++)) {
    const end = entry(ends, run);
    const state = stateOf(states, run);
    if (!isLast && at<i64>(state, 3) !== 0) continue;
    for (let row = isLast ? end - 1 : start; row >= start && row < end; row += isLast ? -1 : 1) {
      if (!isSet(yValid, row)) continue;
      put<i64>(state, 0, i64(isSet(xValid, row)));
      put<i64>(state, 1, at<i64>(x, row));
      put<i64>(state, 3, 1);
      break;
    }
  }
}

/**
 * The words are the count, the sum of the products of x's and y's distances from their means, and
 * the two means. `valid` covers both vectors. Distances are first taken from a run's first row,
 * which keeps the digits of values far from zero and gives exactly 0 for a constant.
 */
export function moments(x: usize, valid: usize, y: usize, _yValid: usize, states: usize): void {
  for (let run = 0, row = 0; run < runs; run++) {
    const end = entry(ends, run);
    while (row < end && !isSet(valid, row)) row++;
    if (row === end) continue;
    const added = f64(inline.always(countValid(valid, row, end)));
    const x0 = at<f64>(x, row);
    const y0 = at<f64>(y, row);
    let xs = f64x2.splat(0);
    let ys = xs;
    let products = xs;
    for (; row < end; row += 2) {
      let mask = valid === 0 ? i64x2.splat(-1) : i64x2.neg(at<v128>(valid, row));
      if (row + 1 === end) mask = i64x2.replace_lane(mask, 1, 0);
      const dx = v128.and(f64x2.sub(at<v128>(x, row), f64x2.splat(x0)), mask);
      const dy = v128.and(f64x2.sub(at<v128>(y, row), f64x2.splat(y0)), mask);
      xs = f64x2.add(xs, dx);
      ys = f64x2.add(ys, dy);
      products = f64x2.add(products, f64x2.mul(dx, dy));
    }
    row = end;
    const xSum = f64x2.extract_lane(xs, 0) + f64x2.extract_lane(xs, 1);
    const ySum = f64x2.extract_lane(ys, 0) + f64x2.extract_lane(ys, 1);
    let moment = f64x2.extract_lane(products, 0) + f64x2.extract_lane(products, 1);
    moment -= xSum * (ySum / added);

    const state = stateOf(states, run);
    const before = at<f64>(state, 0);
    const weight = added / (before + added);
    const xStep = x0 + xSum / added - at<f64>(state, 2);
    const yStep = y0 + ySum / added - at<f64>(state, 3);
    if (before > 0) moment += at<f64>(state, 1) + xStep * yStep * before * weight;
    put<f64>(state, 0, before + added);
    put<f64>(state, 1, moment);
    put<f64>(state, 2, at<f64>(state, 2) + xStep * weight);
    put<f64>(state, 3, at<f64>(state, 3) + yStep * weight);
  }
}

export function minLongs(x: usize, xValid: usize, y: usize, yValid: usize, states: usize): void {
  inline.always(extremes<i64>(false, x, xValid, y, yValid, states));
}

export function maxLongs(x: usize, xValid: usize, y: usize, yValid: usize, states: usize): void {
  inline.always(extremes<i64>(true, x, xValid, y, yValid, states));
}

export function minDoubles(x: usize, xValid: usize, y: usize, yValid: usize, states: usize): void {
  inline.always(extremes<f64>(false, x, xValid, y, yValid, states));
}

export function maxDoubles(x: usize, xValid: usize, y: usize, yValid: usize, states: usize): void {
  inline.always(extremes<f64>(true, x, xValid, y, yValid, states));
}

export function first(x: usize, xValid: usize, _y: usize, yValid: usize, states: usize): void {
  edges(false, x, xValid, yValid, states);
}

export function last(x: usize, xValid: usize, _y: usize, yValid: usize, states: usize): void {
  edges(true, x, xValid, yValid, states);
}
