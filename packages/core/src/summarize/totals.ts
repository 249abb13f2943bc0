import type { Column } from "../columns/column.js";
import { compareScalars } from "../filter/scalars.js";

/** A DATE is days since 1970. */
export type Extreme = number | bigint;

/** How many values there are, and the least and the greatest. NaN is above all, as in Spark. */
export class Totals {
  count = 0;
  min: Extreme | undefined;
  max: Extreme | undefined;

  add(count: number, min?: Extreme, max?: Extreme): void {
    this.count += count;
    if (min !== undefined && compareScalars(min, this.min ?? min) <= 0) this.min = min;
    if (max !== undefined && compareScalars(max, this.max ?? max) >= 0) this.max = max;
  }

  addColumn(column: Column, withExtremes: boolean): void {
    const { valid, length } = column;
    const values = withExtremes ? numbersOf(column) : undefined;
    let [count, lowest, highest] = [0, -1, -1];
    for (let row = 0; row < length; row++) {
      if (valid?.[row] === 0) continue;
      if (count++ === 0) lowest = highest = row;
      if (!values) continue;
      if (values[row] < values[lowest] || Number.isNaN(values[lowest])) lowest = row;
      if (values[row] > values[highest] || Number.isNaN(values[row])) highest = row;
    }
    if (count > 0) this.add(count, values?.[lowest], values?.[highest]);
  }
}

function numbersOf(column: Column): ArrayLike<Extreme> {
  if (column.type === "FLOAT") return column.float32();
  if (column.type === "DOUBLE") return column.float64();
  return column.width === 4 ? column.int32() : column.int64();
}
