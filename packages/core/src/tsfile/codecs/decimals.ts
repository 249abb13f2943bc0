// RLE and TS_2DIFF store a float as an integer: the value times a power of ten, rounded.
import { DataFault } from "../../base/errors.js";
import type { Cursor } from "./cursor.js";
import type { Kernels } from "./kernels.js";

/** In place of the number of decimals, these announce one bitmap and two. */
const SOME_UNSCALED = 2 ** 31 - 1;
const SOME_RAW = 2 ** 31 - 2;

const MOST_DECIMALS = 308;

/** How to turn a run of integers back into floats. */
export interface Scaling {
  readonly scale: number;
  /** How many values the bitmaps describe, if there are any. */
  readonly count: number | undefined;
  /** The address of the bitmap of values that were multiplied, or 0 if all were. */
  readonly scaled: number;
  /** The address of the bitmap of values stored as IEEE bits, or 0 if none is. */
  readonly raw: number;
}

export function readScaling(cursor: Cursor): Scaling {
  const first = cursor.varint();
  if (first !== SOME_UNSCALED && first !== SOME_RAW) {
    return { scale: powerOfTen(first), count: undefined, scaled: 0, raw: 0 };
  }
  const count = cursor.varint();
  const bitmapSize = Math.floor(count / 8) + 1;
  const scaled = cursor.skip(bitmapSize);
  const raw = first === SOME_RAW ? cursor.skip(bitmapSize) : 0;
  return { scale: powerOfTen(cursor.varint()), count, scaled, raw };
}

function powerOfTen(decimals: number): number {
  if (decimals > MOST_DECIMALS) throw new DataFault(`the floats claim ${decimals} decimals`);
  // Parsing is correctly rounded in every engine, which `**` is not.
  return Number(`1e${decimals}`);
}

/** Turns `count` integers at `address` into floats, in place. */
export function unscale(
  kernels: Kernels,
  width: 4 | 8,
  address: number,
  count: number,
  scaling: Scaling,
): void {
  if (scaling.count !== undefined && scaling.count !== count) {
    throw new DataFault(`the overflow bitmap describes ${scaling.count} of ${count} floats`);
  }
  const kernel = width === 4 ? kernels.unscale32 : kernels.unscale64;
  kernel(address, count, scaling.scale, scaling.scaled, scaling.raw);
}
