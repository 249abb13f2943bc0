import type { TimeRange } from "@tsfile-js/core/internal/time";
import { type Cells, Extremes } from "./extremes.js";
import { wordsOf } from "./numbers.js";

let scratch = new Float64Array(0);

/** The points of one series, in any order until they are sorted or thinned. */
export class Points {
  length = 0;
  #times = new BigInt64Array(0);
  #words: Int32Array = new Int32Array(0);
  #values = new Float64Array(0);

  get times(): BigInt64Array {
    return this.#times.subarray(0, this.length);
  }

  get values(): Float64Array {
    return this.#values.subarray(0, this.length);
  }

  append({ times, values, valid }: Cells, start = 0, end = values.length): void {
    this.#reserve(this.length + end - start);
    if (!valid && end - start > 16) {
      this.#times.set(times.subarray(start, end), this.length);
      this.#values.set(values.subarray(start, end), this.length);
      this.length += end - start;
      return;
    }
    for (let row = start; row < end; row++) {
      if (valid?.[row] === 0) continue;
      this.#times[this.length] = times[row];
      this.#values[this.length++] = values[row];
    }
  }

  /** Undefined if there are no points. */
  range(): TimeRange | undefined {
    if (this.length === 0) return undefined;
    const offsets = this.#offsetsFrom(this.#times[0]);
    let [earliest, latest] = [0, 0];
    for (let row = 1; row < offsets.length; row++) {
      if (offsets[row] > offsets[latest]) latest = row;
      else if (offsets[row] < offsets[earliest]) earliest = row;
    }
    return { start: this.#times[earliest], end: this.#times[latest] };
  }

  /** Points of one time keep their order. */
  sort(): void {
    let row = 1;
    while (row < this.length && this.#distance(row, row - 1) >= 0) row++;
    if (row < this.length) this.#keep(Array.from({ length: this.length }, (_, index) => index));
  }

  /** Keeps the extremes of `count` equal parts of the range, sorted. */
  thin(count: number, range = this.range()): void {
    if (!range) return;
    const extremes = new Extremes(range, count);
    extremes.append(this);
    this.length = 0;
    this.append(extremes.points());
  }

  /**
   * Each time less the origin. All series use one array for this, so the next call overwrites it.
   */
  #offsetsFrom(origin: bigint): Float64Array {
    if (scratch.length < this.length) scratch = new Float64Array(this.#values.length);
    const offsets = scratch.subarray(0, this.length);
    const words = this.#words;
    const [low, high] = [Number(origin & 0xffff_ffffn), Number(origin >> 32n)];
    for (let row = 0; row < offsets.length; row++) {
      offsets[row] = (words[2 * row + 1] - high) * 2 ** 32 + ((words[2 * row] >>> 0) - low);
    }
    return offsets;
  }

  /** Has the right sign, however large the times are. */
  #distance(a: number, b: number): number {
    const words = this.#words;
    return words[2 * a + 1] - words[2 * b + 1] || (words[2 * a] >>> 0) - (words[2 * b] >>> 0);
  }

  #keep(rows: number[]): void {
    rows.sort((a, b) => this.#distance(a, b) || a - b);
    const times = new BigInt64Array(rows.length);
    const values = new Float64Array(rows.length);
    for (let index = 0; index < rows.length; index++) {
      times[index] = this.#times[rows[index]];
      values[index] = this.#values[rows[index]];
    }
    this.length = 0;
    this.append({ times, values });
  }

  #reserve(length: number): void {
    if (length <= this.#values.length) return;
    const capacity = Math.max(length, 2 * this.#values.length);
    const [times, values] = [new BigInt64Array(capacity), new Float64Array(capacity)];
    times.set(this.times);
    values.set(this.values);
    [this.#times, this.#words, this.#values] = [times, wordsOf(times), values];
  }
}

/** Whether two of these points, which must be sorted, have the same time. */
export function repeatsTimes({ times }: Cells): boolean {
  for (let row = 1; row < times.length; row++) {
    if (times[row] === times[row - 1]) return true;
  }
  return false;
}
