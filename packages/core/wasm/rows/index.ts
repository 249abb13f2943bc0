// Steps between a page's decoded values and a column's rows.

export { extremesOfIntegers, extremesOfReals } from "./extremes";

/** The bits that are set among the first `rows` of a bitmap, most significant bit first. */
export function countBits(bitmap: usize, rows: i32): i32 {
  const end = bitmap + (rows >> 3);
  let present = popcnt(u32(load<u8>(end)) & (0xff00 >> (rows & 7)));
  for (; bitmap + 8 <= end; bitmap += 8) present += u32(popcnt(load<u64>(bitmap)));
  for (; bitmap < end; bitmap++) present += popcnt(u32(load<u8>(bitmap)));
  return present;
}

/** Turns such a bitmap into a byte per row. */
export function unpackBitmap(bitmap: usize, rows: i32, valid: usize): void {
  for (let row = 0; row < rows; row += 8) {
    const bits = u64(load<u8>(bitmap + (row >> 3)));
    // The product holds the byte eight times, each copy one bit further on.
    store<u64>(valid + row, ((bits * 0x8040201008040201) >> 7) & 0x0101010101010101);
  }
}

function spreadAs<T>(values: usize, valid: usize, rows: i32, out: usize): void {
  for (let row = 0; row < rows; row++) {
    const isPresent = load<u8>(valid + row);
    store<T>(out + row * sizeof<T>(), select<T>(load<T>(values), <T>0, isPresent !== 0));
    values += isPresent * sizeof<T>();
  }
}

/** Moves packed values of `width` bytes to their rows, with zeros for the nulls. */
export function spread(values: usize, width: i32, valid: usize, rows: i32, out: usize): void {
  if (width === 8) spreadAs<u64>(values, valid, rows, out);
  else if (width === 4) spreadAs<u32>(values, valid, rows, out);
  else spreadAs<u8>(values, valid, rows, out);
}

/** Likewise for the offsets of packed texts: a null repeats the offset before it. */
export function spreadOffsets(offsets: usize, valid: usize, rows: i32, out: usize): void {
  store<i32>(out, 0);
  for (let row = 0; row < rows; row++) {
    offsets += usize(load<u8>(valid + row)) << 2;
    store<i32>(out + (row << 2), load<i32>(offsets), 4);
  }
}

/** Whether each time is later than the one before it. */
export function isAscending(times: usize, count: i32): bool {
  const last = times + (usize(count - 1) << 3);
  let ascending = i64x2.splat(-1);
  for (; times + 16 <= last; times += 16) {
    ascending = v128.and(ascending, i64x2.gt_s(v128.load(times, 8), v128.load(times)));
  }
  if (times < last && load<i64>(times, 8) <= load<i64>(times)) return false;
  return i64x2.all_true(ascending);
}

export function isAscii(start: usize, end: usize): bool {
  let seen = i8x16.splat(0);
  for (; start + 16 <= end; start += 16) seen = v128.or(seen, v128.load(start));
  for (; start < end; start++) {
    if (load<u8>(start) >= 0x80) return false;
  }
  return i8x16.bitmask(seen) === 0;
}

export function int32ToInt64(values: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) store<i64>(out + (i << 3), i64(load<i32>(values + (i << 2))));
}
