// RLE: packages of a byte length, a bit width and runs. A run either repeats one value or packs
// groups of eight.
import { readBits } from "../bits";
import { readVarint, varintEnd } from "./varint";

/** A repeated int64 is big-endian, and anything narrower little-endian. */
function repeatedValue<T>(at: usize, size: u32): u64 {
  if (size === 0) return 0;
  const bytes = load<u64>(at);
  const spare = 64 - 8 * size;
  return sizeof<T>() === 8 ? bswap<u64>(bytes) >> spare : (bytes << spare) >> spare;
}

function fill<T>(value: T, out: usize, count: u32): void {
  const values = v128.splat<T>(value);
  for (const stop = out + count * sizeof<T>(); out < stop; out += 16) v128.store(out, values);
}

function unpack<T>(at: usize, width: u32, out: usize, count: u32): void {
  let position: u32 = 0;
  for (const stop = out + count * sizeof<T>(); out < stop; out += sizeof<T>()) {
    store<T>(out, <T>inline.always(readBits(at, position, width)));
    position += width;
  }
}

/** The runs of one package. Returns as `walkPackages` does. */
function walkRuns<T>(at: usize, end: usize, width: u32, out: usize): i64 {
  let total: i64 = 0;
  while (at < end) {
    const header = readVarint(at);
    at = varintEnd(at);
    if (header < 0) return -1;
    let count = header >> 1;

    if (header & 1) {
      const inLastGroup = i64(load<u8>(at++));
      const size = count * width;
      if (count === 0 || inLastGroup > 8 || i64(at) + size > i64(end)) return -1;
      count = 8 * (count - 1) + inLastGroup;
      // Bit positions are held in 32 bits.
      if (8 * size > i32.MAX_VALUE) return -1;
      if (out) unpack<T>(at, width, out + usize(total) * sizeof<T>(), u32(count));
      at += usize(size);
    } else {
      const size = (width + 7) >> 3;
      const value = repeatedValue<T>(at, size);
      at += size;
      if (at > end || 64 - clz<u64>(value) > width) return -1;
      if (out) fill<T>(<T>value, out + usize(total) * sizeof<T>(), u32(count));
    }
    total += count;
    if (total > i32.MAX_VALUE) return -1;
  }
  return total;
}

/** Returns the number of values, or -1 if the input is malformed. Only counts if `out` is 0. */
function walkPackages<T>(at: usize, end: usize, out: usize): i32 {
  const widest: u32 = sizeof<T>() === 1 ? 1 : 8 * sizeof<T>();
  let total: i64 = 0;
  while (at < end) {
    const size = readVarint(at);
    at = varintEnd(at);
    const width = u32(load<u8>(at));
    if (size < 1 || i64(at) + size > i64(end) || width > widest) return -1;

    const count = walkRuns<T>(at + 1, at + usize(size), width, out);
    total += count;
    if (count < 0 || total > i32.MAX_VALUE) return -1;
    if (out) out += usize(count) * sizeof<T>();
    at += usize(size);
  }
  return i32(total);
}

/** The number of values that fill `start` to `end`, or -1 if they are malformed. */
export function countRuns(start: usize, end: usize, valueSize: u32): i32 {
  return decodeRuns(start, end, valueSize, 0);
}

/** The runs must have passed `countRuns`. */
export function decodeRuns(start: usize, end: usize, valueSize: u32, out: usize): i32 {
  if (valueSize === 1) return walkPackages<u8>(start, end, out);
  if (valueSize === 4) return walkPackages<u32>(start, end, out);
  return walkPackages<u64>(start, end, out);
}
