import type { Decoder } from "./codec.js";
import { Cursor } from "./cursor.js";
import { readScaling, unscale } from "./decimals.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { workspace } from "./workspace.js";

export function runDecoder({ countRuns, decodeRuns }: Kernels, width: 1 | 4 | 8): Decoder {
  return (start, end, count) => {
    if (countRuns(start, end, width) !== count) throw valuesFault("RLE", count);
    const out = workspace.allocate(count * width);
    decodeRuns(start, end, width, out);
    return out;
  };
}

export function floatRunDecoder(kernels: Kernels, width: 4 | 8): Decoder {
  const decodeIntegers = runDecoder(kernels, width);
  return (start, end, count, statistics) => {
    const cursor = new Cursor(start, end);
    const scaling = readScaling(cursor);
    const out = decodeIntegers(cursor.at, end, count, statistics);
    unscale(kernels, width, out, count, scaling);
    return out;
  };
}
