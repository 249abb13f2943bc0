// Texts and blobs in PLAIN and DICTIONARY. They come as `count + 1` offsets and then the bytes.
import { copyBytes } from "../common/copy";
import { encodeRuns32 } from "./rle";
import { writeVarint } from "./varint";

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

function lengthOf(offset: usize): u32 {
  return load<u32>(offset, 4) - load<u32>(offset);
}

/** Writes up to 32 bytes past its result. */
function writeText(bytes: usize, offset: usize, out: usize): usize {
  const length = lengthOf(offset);
  out = inline.always(writeVarint(u64(length) << 1, out));
  inline.always(copyBytes(out, bytes + load<u32>(offset), length));
  return out + length;
}

export function encodeTexts(values: usize, count: u32, out: usize): usize {
  const stop = values + 4 * count;
  for (let offset = values; offset < stop; offset += 4) {
    out = inline.always(writeText(stop + 4, offset, out));
  }
  return out;
}

/** The first `length` bytes (0 to 7) at `at`. */
function loadTail(at: usize, length: u32): u64 {
  return load<u64>(at) & ((u64(1) << (8 * length)) - 1);
}

function hashText(at: usize, length: u32): u32 {
  let hash = u64(length) * GOLDEN_RATIO;
  for (; length >= 8; length -= 8, at += 8) {
    hash = rotl<u64>((hash ^ load<u64>(at)) * GOLDEN_RATIO, 32);
  }
  hash = (hash ^ loadTail(at, length)) * GOLDEN_RATIO;
  return u32(((hash ^ (hash >> 32)) * GOLDEN_RATIO) >> 32);
}

function isSameText(bytes: usize, offset: usize, otherOffset: usize): bool {
  let length = lengthOf(offset);
  if (length !== lengthOf(otherOffset)) return false;
  let at = bytes + load<u32>(offset);
  let other = bytes + load<u32>(otherOffset);
  for (; length >= 8; length -= 8, at += 8, other += 8) {
    if (load<u64>(at) !== load<u64>(other)) return false;
  }
  return loadTail(at, length) === loadTail(other, length);
}

/** Numbers the texts in the order in which they first appear, and returns how many differ. */
function assignCodes(values: usize, count: u32, codes: usize, table: usize, slots: u32): u32 {
  const stop = values + 4 * count;
  const bytes = stop + 4;
  let entries: u32 = 0;
  // A slot holds the address of the offset of a text's first appearance.
  memory.fill(table, 0, 4 * slots);
  for (let offset = values; offset < stop; offset += 4) {
    let slot = hashText(bytes + load<u32>(offset), lengthOf(offset)) & (slots - 1);
    let first = load<usize>(table + 4 * slot);
    while (first && !isSameText(bytes, offset, first)) {
      slot = (slot + 1) & (slots - 1);
      first = load<usize>(table + 4 * slot);
    }
    if (!first) store<usize>(table + 4 * slot, offset);
    store<u32>(codes + offset - values, first ? load<u32>(codes + first - values) : entries++);
  }
  return entries;
}

/** `codes` has room for `count` int32s, and `table` for `slots`: a power of two above `count`. */
export function encodeDictionary(
  values: usize,
  count: u32,
  out: usize,
  codes: usize,
  table: usize,
  slots: u32,
): usize {
  const entries = assignCodes(values, count, codes, table, slots);
  const bytes = values + 4 * (count + 1);
  out = writeVarint(u64(entries) << 1, out);
  for (let index: u32 = 0, written: u32 = 0; written < entries; index++) {
    if (load<u32>(codes + 4 * index) !== written) continue;
    out = writeText(bytes, values + 4 * index, out);
    written++;
  }
  return encodeRuns32(codes, count, out);
}
