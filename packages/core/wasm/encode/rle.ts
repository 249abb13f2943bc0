// RLE: one package of a byte length, a bit width and runs. The runs keep to the sizes that Java
// writes, and only the last group may be short, since other readers are tested on nothing else.
import { pack, widthOf } from "./bit-stream";
import { LONGEST_VARINT, moveDown, writeVarint } from "./varint";

const GROUP: u32 = 8;
const MOST_GROUPS: u32 = 63;
const MOST_REPEATS: u32 = 0x7fff;

function commonWidth<T>(at: usize, count: u32): u64 {
  let seen: u64 = 1;
  for (const stop = at + count * sizeof<T>(); at < stop; at += sizeof<T>()) {
    seen |= u64(load<T>(at));
  }
  return widthOf(seen);
}

/** Java reads a repeated int64 as big-endian and C++ as little-endian, so both must agree. */
function canRepeat<T>(value: T, width: u64): bool {
  return sizeof<T>() < 8 || bswap<u64>(u64(value)) >> (-width & 56) === u64(value);
}

/** How many values in a row equal the first and can be a run, up to `most`. */
function countRepeats<T>(at: usize, most: u32, width: u64): u32 {
  const value = load<T>(at);
  if (!canRepeat<T>(value, width)) return 1;
  let count: u32 = 1;
  while (count < most && load<T>(at + count * sizeof<T>()) === value) count++;
  return count;
}

/** How many values to pack: whole groups, until one that is all the same. */
function countMixed<T>(at: usize, left: u32, width: u64): u32 {
  const most = min(left, GROUP * MOST_GROUPS);
  let count = GROUP;
  while (count < most) {
    const next = at + count * sizeof<T>();
    if (countRepeats<T>(next, min(left - count, GROUP), width) === GROUP) break;
    count += GROUP;
  }
  return min(count, most);
}

function writeRepeated<T>(value: T, count: u32, width: u64, out: usize): usize {
  const size = (width + 7) >> 3;
  out = writeVarint(count << 1, out);
  store<T>(out, value);
  return out + usize(size);
}

function writePacked<T>(at: usize, count: u32, width: u64, out: usize): usize {
  const groups = (count + GROUP - 1) / GROUP;
  store<u8>(out++, (groups << 1) | 1);
  store<u8>(out++, count - GROUP * (groups - 1));
  const end = out + groups * u32(width);
  for (out = pack<T>(at, count, 0, width, out); out < end; out++) store<u8>(out, 0);
  return end;
}

function encodeRuns<T>(at: usize, left: u32, out: usize): usize {
  const width = commonWidth<T>(at, left);
  const body = out + LONGEST_VARINT;
  store<u8>(body, u8(width));
  let end = body + 1;
  while (left > 0) {
    let count = countRepeats<T>(at, min(left, MOST_REPEATS), width);
    if (count >= GROUP) {
      end = writeRepeated<T>(load<T>(at), count, width, end);
    } else {
      count = countMixed<T>(at, left, width);
      end = writePacked<T>(at, count, width, end);
    }
    at += count * sizeof<T>();
    left -= count;
  }
  return moveDown(body, end, writeVarint(end - body, out));
}

export function encodeRuns8(values: usize, count: u32, out: usize): usize {
  return encodeRuns<u8>(values, count, out);
}

export function encodeRuns32(values: usize, count: u32, out: usize): usize {
  return encodeRuns<u32>(values, count, out);
}

export function encodeRuns64(values: usize, count: u32, out: usize): usize {
  return encodeRuns<u64>(values, count, out);
}
