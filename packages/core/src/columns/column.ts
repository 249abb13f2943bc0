import { allocate } from "#platform";
import { TsFileError } from "../base/errors.js";
import { type DataType, widthOf } from "../base/types.js";

const NO_BYTES = new Uint8Array(0);
const NO_OFFSETS = new Int32Array(1);

/** Arrow's Utf8 and Binary offsets are 32-bit. */
const MAX_TEXT_BYTES = 2 ** 31 - 1;

/**
 * A growing column, laid out as Arrow lays it out, so that its buffers become a record batch
 * without a copy. Only booleans and validity differ: they take a byte per row until then, which
 * lets rows be copied from any position. A DATE is days since 1970.
 */
export class Column {
  readonly type: DataType;
  readonly width: number;
  length = 0;
  /** `width` bytes per row, or the bytes of all texts. A null row holds only zeros. */
  bytes: Uint8Array = NO_BYTES;
  /** Where each text starts in `bytes`, and where the last one ends. */
  offsets: Int32Array = NO_OFFSETS;
  /** 1 for a value and 0 for a null. Absent until there is a null. */
  valid: Uint8Array | undefined;
  private capacity = 0;
  private longs: BigInt64Array | undefined;
  private ints: Int32Array | undefined;
  private expectedRows: number;

  /** Nothing is allocated until the first row, and then room for `expectedRows`. */
  constructor(type: DataType, expectedRows = 0) {
    this.type = type;
    this.width = widthOf(type);
    this.expectedRows = expectedRows;
  }

  /** The bytes that the rows take. */
  get byteLength(): number {
    return this.width > 0 ? this.length * this.width : this.offsets[this.length];
  }

  // These getters give views of the buffer, which the next append may replace.

  int32(): Int32Array {
    return new Int32Array(this.bytes.buffer, 0, this.length);
  }

  int64(): BigInt64Array {
    return new BigInt64Array(this.bytes.buffer, 0, this.length);
  }

  float32(): Float32Array {
    return new Float32Array(this.bytes.buffer, 0, this.length);
  }

  float64(): Float64Array {
    return new Float64Array(this.bytes.buffer, 0, this.length);
  }

  /** The bytes as 32-bit words: a 64-bit value is its low word, then its high word. */
  words(): Int32Array {
    return new Int32Array(this.bytes.buffer, 0, (this.length * this.width) >>> 2);
  }

  int64At(row: number): bigint {
    this.longs ??= new BigInt64Array(this.bytes.buffer, 0, this.capacity);
    return this.longs[row];
  }

  /** In sorted 64-bit values, the first row from `start` on that is above `limit`. */
  firstAbove(limit: bigint, start: number): number {
    let end = this.length;
    while (start < end) {
      const middle = (start + end) >>> 1;
      if (this.int64At(middle) > limit) end = middle;
      else start = middle + 1;
    }
    return start;
  }

  /** Appends `count` fixed-width rows. */
  appendValues(values: Uint8Array, count: number, valid?: Uint8Array): void {
    this.reserve(count);
    this.bytes.set(values, this.length * this.width);
    this.commit(count, valid);
  }

  /** Appends the texts between `offsets`, which point into `bytes`. */
  appendTexts(offsets: Int32Array, bytes: Uint8Array, valid?: Uint8Array): void {
    const count = offsets.length - 1;
    const end = this.offsets[this.length];
    this.reserve(count);
    this.reserveText(offsets[count] - offsets[0]);
    this.bytes.set(bytes.subarray(offsets[0], offsets[count]), end);
    const shift = end - offsets[0];
    for (let i = 1; i <= count; i++) this.offsets[this.length + i] = offsets[i] + shift;
    this.commit(count, valid);
  }

  /** Appends one integer `count` times: a bigint to a 64-bit column, else a number. */
  appendRepeated(value: number | bigint, count: number): void {
    this.reserve(count);
    const { buffer } = this.bytes;
    const end = this.length + count;
    if (typeof value === "bigint") new BigInt64Array(buffer).fill(value, this.length, end);
    else if (count === 1) (this.ints ??= new Int32Array(buffer))[this.length] = value;
    else new Int32Array(buffer).fill(value, this.length, end);
    this.commit(count);
  }

  appendNulls(count: number): void {
    if (count === 0) return;
    this.reserve(count);
    const end = this.length + count;
    if (this.width > 0) this.bytes.fill(0, this.length * this.width, end * this.width);
    else this.offsets.fill(this.offsets[this.length], this.length + 1, end + 1);
    this.validity().fill(0, this.length, end);
    this.length = end;
  }

  /** Appends the rows `start` to `end` of another column of this type. */
  appendRange(source: Column, start: number, end: number): void {
    if (start === end) return;
    const valid = source.valid?.subarray(start, end);
    if (this.width === 0) {
      this.appendTexts(source.offsets.subarray(start, end + 1), source.bytes, valid);
    } else {
      const values = source.bytes.subarray(start * this.width, end * this.width);
      this.appendValues(values, end - start, valid);
    }
  }

  /** Makes rows null, and wipes what they held. */
  erase(start: number, end: number): void {
    if (this.width > 0) this.bytes.fill(0, start * this.width, end * this.width);
    else this.bytes.fill(0, this.offsets[start], this.offsets[end]);
    this.validity().fill(0, start, end);
  }

  /** Makes room for `count` more rows. */
  reserve(count: number): void {
    if (this.length + count <= this.capacity) return;
    this.capacity = Math.max(this.length + count, 2 * this.capacity, this.expectedRows);
    if (this.valid) this.valid = enlarged(this.valid, this.length, this.capacity);
    if (this.width > 0) {
      this.bytes = enlarged(this.bytes, this.byteLength, this.capacity * this.width);
      this.longs = this.ints = undefined;
    } else {
      const offsets = new Int32Array(this.capacity + 1);
      offsets.set(this.offsets.subarray(0, this.length + 1));
      this.offsets = offsets;
    }
  }

  /** Makes room for `size` more bytes of text. */
  reserveText(size: number): void {
    const needed = this.byteLength + size;
    if (needed <= this.bytes.length) return;
    if (needed > MAX_TEXT_BYTES) {
      throw new TsFileError(
        "LIMIT_EXCEEDED",
        "One batch of a column would hold over 2 GiB of text. Read a narrower time range.",
      );
    }
    const capacity = Math.min(Math.max(needed, 2 * this.bytes.length), MAX_TEXT_BYTES);
    this.bytes = enlarged(this.bytes, this.byteLength, capacity);
  }

  /** The validity bytes, made when first needed. Reserve the rows to be written first. */
  validity(): Uint8Array {
    this.valid ??= new Uint8Array(this.capacity).fill(1, 0, this.length);
    return this.valid;
  }

  /** Counts `count` rows whose values have been written after the last one. */
  commit(count: number, valid?: Uint8Array): void {
    if (valid) this.validity().set(valid, this.length);
    else this.valid?.fill(1, this.length, this.length + count);
    this.length += count;
  }
}

function enlarged(bytes: Uint8Array, used: number, size: number): Uint8Array {
  const larger = allocate(size);
  if (used > 0) larger.set(bytes.subarray(0, used));
  return larger;
}
