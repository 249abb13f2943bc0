// Moving values between rows and widths, and logic. None of this depends on the type.

import { at, entry, put, putEntry } from "./access";

function fill(lanes: v128, count: i32, out: usize): void {
  for (const stop = out + (usize(count) << 3); out < stop; out += 16) v128.store(out, lanes);
}

export function fillLongs(value: i64, count: i32, out: usize): void {
  fill(i64x2.splat(value), count, out);
}

export function fillDoubles(value: f64, count: i32, out: usize): void {
  fill(f64x2.splat(value), count, out);
}

export function fromBytes(bytes: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) put<i64>(out, row, load<u8>(bytes + row));
}

export function fromInts(ints: usize, count: i32, out: usize): void {
  for (const stop = out + (usize(count) << 3); out < stop; out += 16, ints += 8) {
    v128.store(out, v128.load32x2_s(ints));
  }
}

export function fromFloats(floats: usize, count: i32, out: usize): void {
  for (const stop = out + (usize(count) << 3); out < stop; out += 16, floats += 8) {
    v128.store(out, f64x2.promote_low_f32x4(v128.load64_zero(floats)));
  }
}

export function toBytes(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) store<u8>(out + row, at<i64>(values, row));
}

export function toInts(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) putEntry(out, row, i32(at<i64>(values, row)));
}

export function toFloats(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) store<f32>(out + (row << 2), f32(at<f64>(values, row)));
}

/** Lists the rows that are true, and returns their count. */
export function listRows(flags: usize, count: i32, rows: usize): i32 {
  let found = 0;
  for (let row = 0; row < count; row++) {
    inline.always(putEntry(rows, found, row));
    found += inline.always(at<i32>(flags, row));
  }
  return found;
}

export function take(values: usize, rows: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) put<i64>(out, i, at<i64>(values, entry(rows, i)));
}

export function and(left: usize, right: usize, count: i32, out: usize): void {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    v128.store(out + i, v128.and(v128.load(left + i), v128.load(right + i)));
  }
}

export function or(left: usize, right: usize, count: i32, out: usize): void {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    v128.store(out + i, v128.or(v128.load(left + i), v128.load(right + i)));
  }
}

export function not(flags: usize, count: i32, out: usize): void {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    v128.store(out + i, v128.xor(v128.load(flags + i), i64x2.splat(1)));
  }
}

export function choose(flags: usize, then: usize, otherwise: usize, count: i32, out: usize): void {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    const mask = i64x2.neg(v128.load(flags + i));
    v128.store(out + i, v128.bitselect(v128.load(then + i), v128.load(otherwise + i), mask));
  }
}
