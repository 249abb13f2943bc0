import type { Column } from "../columns/column.js";

/** The rows of the lowest and highest value from `first` to `last`, the earliest among equals. */
type FindExtremes = (first: number, last: number) => [number, number];

/** The rows that hold a bucket's first, last, lowest or highest value, ascending. */
export function pickRows(column: Column, bucketEnds: readonly number[]): Int32Array {
  const picks = new Int32Array(4 * bucketEnds.length);
  let count = 0;
  const { valid } = column;
  const findExtremes = finderFor(column);
  let start = 0;
  for (const end of bucketEnds) {
    let first = start;
    let last = end - 1;
    start = end;
    if (valid) {
      while (first <= last && valid[first] === 0) first++;
      while (last > first && valid[last] === 0) last--;
    }
    if (first > last) continue;
    const [lowest, highest] = findExtremes(first, last);
    const earlier = Math.min(lowest, highest);
    const later = Math.max(lowest, highest);
    picks[count++] = first;
    if (earlier > first) picks[count++] = earlier;
    if (later > earlier) picks[count++] = later;
    if (last > later) picks[count++] = last;
  }
  return picks.subarray(0, count);
}

function finderFor(column: Column): FindExtremes {
  const { valid, bytes, offsets } = column;
  if (column.width === 0) {
    return byComparing(valid, (a, b) => {
      const sizes = [offsets[a + 1] - offsets[a], offsets[b + 1] - offsets[b]];
      for (let i = 0; i < sizes[0] && i < sizes[1]; i++) {
        const difference = bytes[offsets[a] + i] - bytes[offsets[b] + i];
        if (difference !== 0) return difference;
      }
      return sizes[0] - sizes[1];
    });
  }
  if (column.type === "INT64" || column.type === "TIMESTAMP") {
    const words = column.words();
    return byComparing(
      valid,
      (a, b) => words[2 * a + 1] - words[2 * b + 1] || (words[2 * a] >>> 0) - (words[2 * b] >>> 0),
    );
  }
  if (column.type === "DOUBLE") return byValue(valid, column.float64());
  if (column.type === "FLOAT") return byValue(valid, column.float32());
  return byValue(valid, column.width === 1 ? bytes : column.int32());
}

/** A NaN is neither lowest nor highest: it cannot be drawn, and must not displace a spike. */
function byValue(valid: Uint8Array | undefined, values: ArrayLike<number>): FindExtremes {
  return (first, last) => {
    let lowest = first;
    while (lowest < last && (valid?.[lowest] === 0 || Number.isNaN(values[lowest]))) lowest++;
    let highest = lowest;
    let min = values[lowest];
    let max = min;
    for (let row = lowest + 1; row <= last; row++) {
      const value = values[row];
      if (value < min && valid?.[row] !== 0) {
        min = value;
        lowest = row;
      } else if (value > max && valid?.[row] !== 0) {
        max = value;
        highest = row;
      }
    }
    return [lowest, highest];
  };
}

function byComparing(
  valid: Uint8Array | undefined,
  compare: (a: number, b: number) => number,
): FindExtremes {
  return (first, last) => {
    let lowest = first;
    let highest = first;
    for (let row = first + 1; row <= last; row++) {
      if (valid?.[row] === 0) continue;
      if (compare(row, highest) > 0) highest = row;
      else if (compare(row, lowest) < 0) lowest = row;
    }
    return [lowest, highest];
  };
}
