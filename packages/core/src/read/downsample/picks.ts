import type { Column } from "../../columns/column.js";
import { compareBytes } from "../../columns/filter/scalars.js";
import { workspace } from "../../tsfile/codecs/workspace.js";
import type { RowKernels } from "../../tsfile/decode/row-kernels.js";

/** The rows that hold a bucket's first, last, lowest or highest value, ascending. */
export function pickRows(column: Column, bucketEnds: Int32Array, kernels: RowKernels): Int32Array {
  const picks = new Int32Array(4 * bucketEnds.length);
  let count = 0;
  const { valid } = column;
  const extremes =
    column.width === 0
      ? extremesOfTexts(column, bucketEnds)
      : extremesOfNumbers(column, bucketEnds, kernels);
  for (let bucket = 0; bucket < bucketEnds.length; bucket++) {
    let first = bucket > 0 ? bucketEnds[bucket - 1] : 0;
    let last = bucketEnds[bucket] - 1;
    if (valid) {
      while (first <= last && valid[first] === 0) first++;
      while (last > first && valid[last] === 0) last--;
    }
    if (first > last) continue;
    const earlier = Math.max(Math.min(extremes[2 * bucket], extremes[2 * bucket + 1]), first);
    const later = Math.max(extremes[2 * bucket], extremes[2 * bucket + 1], first);
    picks[count++] = first;
    if (earlier > first) picks[count++] = earlier;
    if (later > earlier) picks[count++] = later;
    if (last > later) picks[count++] = last;
  }
  return picks.subarray(0, count);
}

/** Two rows for each bucket, as wasm/rows/extremes.ts describes. They lie in the workspace. */
function extremesOfNumbers(
  column: Column,
  bucketEnds: Int32Array,
  kernels: RowKernels,
): Int32Array {
  const { type, width, length } = column;
  const count = bucketEnds.length;
  workspace.reset();
  const values = workspace.store(column.bytes.subarray(0, length * width));
  const valid = column.valid ? workspace.store(column.valid.subarray(0, length)) : 0;
  const ends = workspace.store(new Uint8Array(bucketEnds.buffer));
  const out = workspace.allocate(8 * count);
  const isReal = type === "FLOAT" || type === "DOUBLE";
  if (isReal) kernels.extremesOfReals(values, width, valid, ends, count, out);
  else kernels.extremesOfIntegers(values, width, valid, ends, count, out);
  return new Int32Array(workspace.buffer, out, 2 * count);
}

function extremesOfTexts({ bytes, offsets, valid }: Column, bucketEnds: Int32Array): Int32Array {
  const extremes = new Int32Array(2 * bucketEnds.length).fill(-1);
  let row = 0;
  bucketEnds.forEach((end, bucket) => {
    let least: Uint8Array | undefined;
    let greatest: Uint8Array | undefined;
    for (; row < end; row++) {
      if (valid?.[row] === 0) continue;
      const from = offsets[row];
      const to = offsets[row + 1];
      if (!least || compareBytes(bytes, from, to, least) < 0) {
        least = bytes.subarray(from, to);
        extremes[2 * bucket] = row;
      }
      if (!greatest || compareBytes(bytes, from, to, greatest) > 0) {
        greatest = bytes.subarray(from, to);
        extremes[2 * bucket + 1] = row;
      }
    }
  });
  return extremes;
}
