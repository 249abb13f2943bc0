// The loops of a filter. Each writes 0 or 1 to all of `out`, and takes no notice of nulls.

import { oncePer } from "../../base/once-per.js";
import type { Comparison } from "./predicate.js";
import { compareBytes, holds } from "./scalars.js";

export type Numbers = Uint8Array | Int32Array | Float32Array | Float64Array;

/** A comparison's answers for a value below, at and above the constant. */
function answersOf(op: Comparison): [below: number, at: number, above: number] {
  return [Number(holds(op, -1)), Number(holds(op, 0)), Number(holds(op, 1))];
}

export function compareNumbers(
  out: Uint8Array,
  values: Numbers,
  op: Comparison,
  constant: number,
): void {
  const [below, at, above] = answersOf(op);
  if (Number.isNaN(constant)) {
    for (let i = 0; i < out.length; i++) out[i] = Number.isNaN(values[i]) ? at : below;
    return;
  }
  // Bit operations spare the branches that noisy data would mispredict. A NaN ends up above.
  const ifBelow = below ^ above;
  const ifAt = at ^ above;
  for (let i = 0; i < out.length; i++) {
    const value = values[i];
    out[i] = above ^ (+(value < constant) & ifBelow) ^ (+(value === constant) & ifAt);
  }
}

/** `words` has the low and the high half of each value. */
export function compareLongs(
  out: Uint8Array,
  words: Int32Array,
  op: Comparison,
  constant: bigint,
): void {
  const [below, at, above] = answersOf(op);
  const ifBelow = below ^ above;
  const ifAt = at ^ above;
  const constantHigh = Number(constant >> 32n) | 0;
  const constantLow = Number(BigInt.asUintN(32, constant)) >>> 0;
  for (let i = 0; i < out.length; i++) {
    const low = words[2 * i] >>> 0;
    const high = words[2 * i + 1];
    const sameHigh = +(high === constantHigh);
    const isBelow = +(high < constantHigh) | (sameHigh & +(low < constantLow));
    const isAt = sameHigh & +(low === constantLow);
    out[i] = above ^ (isBelow & ifBelow) ^ (isAt & ifAt);
  }
}

export function compareTexts(
  out: Uint8Array,
  bytes: Uint8Array,
  offsets: Int32Array,
  op: Comparison,
  constant: Uint8Array,
): void {
  const [below, at, above] = answersOf(op);
  for (let i = 0; i < out.length; i++) {
    const order = compareBytes(bytes, offsets[i], offsets[i + 1], constant);
    if (order === 0) out[i] = at;
    else out[i] = order < 0 ? below : above;
  }
}

// A list is converted once for all the batches that search it.
const doublesOf = oncePer((list: readonly (number | boolean)[]) => Float64Array.from(list, Number));
const wordsOf = oncePer(
  (list: readonly bigint[]) => new Int32Array(BigInt64Array.from(list).buffer),
);

// The functions below serve IN, by a binary search in its sorted list.

export function findNumbers(
  out: Uint8Array,
  values: Numbers,
  sorted: readonly (number | boolean)[],
): void {
  const list = doublesOf(sorted);
  const hasNaN = Number(Number.isNaN(list.at(-1)));
  for (let i = 0; i < out.length; i++) {
    const value = values[i];
    let first = 0;
    let last = list.length - 1;
    while (first < last) {
      const middle = (first + last) >>> 1;
      if (list[middle] < value) first = middle + 1;
      else last = middle;
    }
    out[i] = Number.isNaN(value) ? hasNaN : +(list[first] === value);
  }
}

export function findLongs(out: Uint8Array, words: Int32Array, sorted: readonly bigint[]): void {
  const list = wordsOf(sorted);
  for (let i = 0; i < out.length; i++) {
    const low = words[2 * i];
    const high = words[2 * i + 1];
    let first = 0;
    let last = sorted.length - 1;
    while (first < last) {
      const middle = (first + last) >>> 1;
      const middleHigh = list[2 * middle + 1];
      const isBelow = middleHigh === high ? list[2 * middle] >>> 0 < low >>> 0 : middleHigh < high;
      if (isBelow) first = middle + 1;
      else last = middle;
    }
    out[i] = +(list[2 * first] === low && list[2 * first + 1] === high);
  }
}

export function findTexts(
  out: Uint8Array,
  bytes: Uint8Array,
  offsets: Int32Array,
  sorted: readonly Uint8Array[],
): void {
  for (let i = 0; i < out.length; i++) {
    let first = 0;
    let last = sorted.length - 1;
    let order = -1;
    while (first <= last && order !== 0) {
      const middle = (first + last) >>> 1;
      order = compareBytes(bytes, offsets[i], offsets[i + 1], sorted[middle]);
      if (order > 0) first = middle + 1;
      else last = middle - 1;
    }
    out[i] = +(order === 0);
  }
}
