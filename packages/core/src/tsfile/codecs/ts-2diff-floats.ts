// Floats in TS_2DIFF have three layouts, and nothing in a file names the one it uses:
// - one scaling for the whole page, from Java and from today's C++;
// - one scaling before each block, from C++ for a few months of 2026;
// - no scaling, with the IEEE bits as the integers, from C++ before that.
import { DataFault } from "../../base/errors.js";
import type { Statistics } from "../types.js";
import type { Decoder } from "./codec.js";
import { Cursor } from "./cursor.js";
import { readScaling, unscale, type Scaling } from "./decimals.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { deltaDecoder } from "./ts-2diff.js";
import { workspace } from "./workspace.js";

/** Blocks of deltas that share a scaling. */
interface ScaledBlocks {
  readonly start: number;
  readonly end: number;
  readonly count: number;
  readonly scaling: Scaling;
}

export function floatDeltaDecoder(kernels: Kernels, width: 4 | 8): Decoder {
  const decodeBits = deltaDecoder(kernels, width);
  const decodeDeltas = width === 4 ? kernels.decodeDeltas32 : kernels.decodeDeltas64;

  return (start, end, count, statistics) => {
    const mayBeBits = kernels.countDeltas(start, end, width) === count;
    if (mayBeBits) {
      const out = decodeBits(start, end, count, statistics);
      if (agreesExactly(floatsAt(out, count, width), statistics)) return out;
    }

    const groups = findScaledBlocks(kernels, width, new Cursor(start, end), count);
    if (!groups) {
      if (!mayBeBits) throw valuesFault("TS_2DIFF", count);
      throw new DataFault("the TS_2DIFF floats contradict their own statistics");
    }

    const out = workspace.allocate(count * width);
    let next = out;
    for (const group of groups) {
      decodeDeltas(group.start, group.end, next);
      unscale(kernels, width, next, group.count, group.scaling);
      next += group.count * width;
    }
    return out;
  };
}

/** Returns nothing unless a scaled layout accounts for every byte and every value. */
function findScaledBlocks(
  { countDeltas }: Kernels,
  width: 4 | 8,
  cursor: Cursor,
  count: number,
): ScaledBlocks[] | undefined {
  const groups: ScaledBlocks[] = [];
  let found = 0;
  while (cursor.at < cursor.end) {
    const scaling = readScaling(cursor);
    const start = cursor.at;
    if (found === 0 && countDeltas(start, cursor.end, width) === count) {
      return [{ start, end: cursor.end, count, scaling }];
    }

    // The writer that repeated the scaling always kept two decimals.
    if (scaling.scale !== 100) return undefined;
    const deltas = cursor.int32();
    const bitWidth = cursor.int32();
    if (deltas < 0 || bitWidth < 0) return undefined;
    cursor.skip(2 * width + Math.ceil((deltas * bitWidth) / 8));
    if (countDeltas(start, cursor.at, width) < 0) return undefined;
    groups.push({ start, end: cursor.at, count: deltas + 1, scaling });
    found += deltas + 1;
  }
  return found === count ? groups : undefined;
}

function floatsAt(address: number, count: number, width: 4 | 8): Float32Array | Float64Array {
  const { buffer } = workspace.memory;
  if (width === 4) return new Float32Array(buffer, address, count);
  return new Float64Array(buffer, address, count);
}

/** IEEE bits lose nothing, so the statistics must hold for them exactly. */
function agreesExactly(values: Float32Array | Float64Array, statistics: Statistics): boolean {
  const { first, last, min, max } = statistics.values();
  if (first !== undefined && !Object.is(first, values[0])) return false;
  if (last !== undefined && !Object.is(last, values.at(-1))) return false;
  if (typeof min !== "number" || typeof max !== "number") return true;
  for (const value of values) {
    if (value < min || value > max) return false;
  }
  return true;
}
