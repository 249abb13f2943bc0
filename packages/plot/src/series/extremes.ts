import type { TimeRange } from "@tsfile-js/core/internal/time";
import { wordsOf } from "./numbers.js";

/** A batch's times, with one of its value columns. */
export interface Cells {
  readonly times: BigInt64Array;
  readonly values: Float64Array;
  /** Undefined if every row counts. */
  readonly valid?: Uint8Array | undefined;
}

const FIRST = 0;
const LAST = 1;
const LOWEST = 2;
const HIGHEST = 3;
/** A point that cannot be drawn, where a line must break. */
const HOLE = 4;
const KEPT = 5;

/** A slot holds the number to beat, then its point: offset, value and number of arrival. */
const SLOT = 4;
const BUCKET = KEPT * SLOT;

/**
 * The first, last, lowest and highest point in each of `count` equal parts of a range, and one that
 * is NaN or infinite. What lies before or after the range makes one more part each. Unlike the
 * reader's downsampling, this takes points in any order.
 */
export class Extremes {
  readonly #start: bigint;
  readonly #width: number;
  readonly #count: number;
  readonly #slots: Float64Array;
  /** The exact time of each slot. */
  readonly #times: BigInt64Array;
  #arrived = 0;

  constructor({ start, end }: TimeRange, count: number) {
    this.#start = start;
    this.#width = Number(end - start + 1n) / count;
    this.#count = count;
    this.#slots = new Float64Array(BUCKET * (count + 2));
    this.#times = new BigInt64Array(KEPT * (count + 2));
    for (let at = 0; at < this.#slots.length; at += BUCKET) {
      for (const slot of [FIRST, LOWEST]) this.#slots[at + SLOT * slot] = Infinity;
      for (const slot of [LAST, HIGHEST]) this.#slots[at + SLOT * slot] = -Infinity;
    }
  }

  append({ times, values, valid }: Cells, start = 0, end = values.length): void {
    const words = wordsOf(times);
    const [low, high] = [Number(this.#start & 0xffff_ffffn), Number(this.#start >> 32n)];
    const offsetAt = (row: number): number =>
      (words[2 * row + 1] - high) * 2 ** 32 + ((words[2 * row] >>> 0) - low);
    const offer = (slot: number, row: number, measure: number, beats: boolean): void => {
      if (!beats) return;
      this.#slots[SLOT * slot] = measure;
      this.#slots[SLOT * slot + 1] = offsetAt(row);
      this.#slots[SLOT * slot + 2] = values[row];
      this.#slots[SLOT * slot + 3] = this.#arrived + row - start + 1;
      this.#times[slot] = times[row];
    };

    // Rows mostly come in order, so the extremes of a run within one bucket are found first, and
    // only they are compared with the bucket's slots.
    for (let row = start; row < end;) {
      if (valid?.[row] === 0) {
        row++;
        continue;
      }
      const first = row;
      let [last, lowest, highest] = [row, row, row];
      let hole = -1;
      let [latest, least, most] = [offsetAt(row), Infinity, -Infinity];
      const bucket = this.#bucketOf(latest);
      const limit = bucket > this.#count ? Infinity : bucket * this.#width;
      do {
        if (valid?.[row] === 0) continue;
        const offset = offsetAt(row);
        if (row > first && (offset < latest || offset >= limit)) break;
        last = row;
        latest = offset;
        const value = values[row];
        // What cannot be drawn must not displace a spike.
        if (!Number.isFinite(value)) {
          hole = row;
          continue;
        }
        if (value < least) {
          least = value;
          lowest = row;
        }
        if (value > most) {
          most = value;
          highest = row;
        }
      } while (++row < end);

      const [slots, slot, at] = [this.#slots, KEPT * bucket, BUCKET * bucket];
      offer(slot + FIRST, first, offsetAt(first), offsetAt(first) < slots[at + SLOT * FIRST]);
      offer(slot + LAST, last, latest, latest >= slots[at + SLOT * LAST]);
      offer(slot + LOWEST, lowest, least, least < slots[at + SLOT * LOWEST]);
      offer(slot + HIGHEST, highest, most, most > slots[at + SLOT * HIGHEST]);
      offer(slot + HOLE, hole, 0, hole >= 0);
    }
    this.#arrived += end - start;
  }

  /** Sorted by time. Points of one time keep their order. */
  points(): Cells {
    const slots = this.#slots;
    const arrivalOf = (slot: number): number => slots[SLOT * slot + 3];
    const compare = (a: number, b: number): number =>
      slots[SLOT * a + 1] - slots[SLOT * b + 1] || arrivalOf(a) - arrivalOf(b);

    const order: number[] = [];
    for (let slot = 0; slot < this.#times.length; slot++) {
      if (arrivalOf(slot) === 0) continue;
      let place = order.length;
      while (place > 0 && compare(order[place - 1], slot) > 0) place--;
      if (place > 0 && arrivalOf(order[place - 1]) === arrivalOf(slot)) continue;
      order.push(slot);
      for (let at = order.length - 1; at > place; at--) order[at] = order[at - 1];
      order[place] = slot;
    }

    const [times, values] = [new BigInt64Array(order.length), new Float64Array(order.length)];
    for (let row = 0; row < order.length; row++) {
      times[row] = this.#times[order[row]];
      values[row] = slots[SLOT * order[row] + 2];
    }
    return { times, values };
  }

  #bucketOf(offset: number): number {
    return Math.max(0, Math.min(this.#count + 1, Math.floor(offset / this.#width) + 1));
  }
}
