import type { Column } from "../../columns/column.js";
import { compareScalars } from "../../columns/filter/scalars.js";
import { workspace } from "../../tsfile/codecs/workspace.js";
import type { RowKernels } from "../../tsfile/decode/row-kernels.js";

/** A DATE is days since 1970. */
export type Extreme = number | bigint;

/** How many values there are, and the least and the greatest. NaN is above all, as in Spark. */
export class Totals {
  count = 0;
  min: Extreme | undefined;
  max: Extreme | undefined;
  /** Only of the values that were decoded. That of integers is a bigint. */
  sum: number | bigint | undefined;

  add(count: number, min?: Extreme, max?: Extreme): void {
    this.count += count;
    if (min !== undefined && compareScalars(min, this.min ?? min) <= 0) this.min = min;
    if (max !== undefined && compareScalars(max, this.max ?? max) >= 0) this.max = max;
  }

  /** Without kernels, it only counts. */
  addColumn(column: Column, kernels: RowKernels | undefined): void {
    const { length, width, type } = column;
    const valid = column.valid?.subarray(0, length);
    if (!kernels) {
      this.add(valid ? valid.reduce((count, flag) => count + flag, 0) : length);
      return;
    }

    workspace.reset();
    const values = workspace.store(column.bytes.subarray(0, length * width));
    const flags = valid ? workspace.store(valid) : 0;
    const out = workspace.allocate(32);
    if (type === "FLOAT" || type === "DOUBLE") {
      const reals = new Float64Array(workspace.buffer, out, 3);
      reals[2] = Number(this.sum ?? 0);
      const count = kernels.totalsOfReals(values, width, flags, length, out);
      if (count === 0) return;
      this.add(count, reals[0], reals[1]);
      this.sum = reals[2];
    } else {
      const count = kernels.totalsOfIntegers(values, width, flags, length, out);
      if (count === 0) return;
      const [min, max, lows, highs] = new BigInt64Array(workspace.buffer, out, 4);
      if (width === 8) this.add(count, min, max);
      else this.add(count, Number(min), Number(max));
      this.sum = BigInt(this.sum ?? 0) + (highs << 32n) + lows;
    }
  }
}
