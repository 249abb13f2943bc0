import type { Statistics } from "../types.js";
import type { Decoder } from "./codec.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { workspace } from "./workspace.js";

/** The kernels' working copy of the input is this much longer than the input. */
const SCRATCH_MARGIN = 32;

/** The top 32 bits of the value that ends a stream: NaN or the least integer. The rest are zero. */
export function endMarkOf(width: 4 | 8, isFloat: boolean): number {
  if (!isFloat) return 0x8000_0000;
  return width === 4 ? 0x7fc0_0000 : 0x7ff8_0000;
}

export function gorillaDecoder(kernels: Kernels, width: 4 | 8, isFloat: boolean): Decoder {
  const decode = width === 4 ? kernels.decodeGorilla32 : kernels.decodeGorilla64;
  const endMark = endMarkOf(width, isFloat);

  function isEndMark(address: number): boolean {
    const { view } = workspace;
    if (view.getUint32(address + width - 4, true) !== endMark) return false;
    return width === 4 || view.getUint32(address, true) === 0;
  }

  return (start, end, count, statistics) => {
    if (8 * (end - start - width) < count) throw valuesFault("GORILLA", count);
    const scratch = workspace.allocate(end - start + SCRATCH_MARGIN);
    const out = workspace.allocate((count + 1) * width);
    const after = out + count * width;
    if (!decode(start, end, count + 1, scratch, out) || !isEndMark(after)) {
      throw valuesFault("GORILLA", count);
    }
    // The padding reads as repeats of the end mark, so a count that is a little too large passes
    // the test above. But data may really end with that value: only the statistics can tell.
    if (isEndMark(after - width) && !mayEndWithMark(statistics, width)) {
      throw valuesFault("GORILLA", count);
    }
    return out;
  };
}

function mayEndWithMark(statistics: Statistics, width: 4 | 8): boolean {
  const { last } = statistics.values();
  const leastInteger = width === 4 ? -(2 ** 31) : -(2n ** 63n);
  return last === undefined || last === leastInteger || Number.isNaN(last);
}
