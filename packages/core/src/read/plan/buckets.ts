import type { TimeRange } from "../../base/time/ranges.js";

/** Equal parts of a range of time. */
export class Buckets {
  readonly range: TimeRange;
  readonly count: number;
  private readonly parts: bigint;
  private readonly length: bigint;

  constructor(range: TimeRange, count: number) {
    this.range = range;
    this.count = count;
    this.parts = BigInt(count);
    this.length = range.end >= range.start ? range.end - range.start + 1n : 1n;
  }

  /** The number of the bucket that holds a time: -1 before the range, and `count` after it. */
  of(time: bigint): number {
    if (time < this.range.start) return -1;
    if (time > this.range.end) return this.count;
    return Number(((time - this.range.start) * this.parts) / this.length);
  }

  /** The last time in a bucket. */
  endOf(bucket: number): bigint {
    return this.range.start + (BigInt(bucket + 1) * this.length - 1n) / this.parts;
  }
}
