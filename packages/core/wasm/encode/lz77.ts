// The search for repeats that LZ4 and Snappy share. They differ only in how they spell them.
import { writeLz4End, writeLz4Sequence } from "./lz4";
import { writeSnappyCopy, writeSnappyLiterals } from "./snappy";
import { writeVarint } from "./varint";

/** LZ4 starts no match in the last 12 bytes, and ends none in the last 5. */
const NO_START: usize = 12;
const NO_MATCH: usize = 5;

const SHORTEST_MATCH: usize = 4;
const FARTHEST: usize = 0xffff;

/** The search's step grows by a byte after 2 ** PATIENCE misses, so noise is crossed quickly. */
const PATIENCE: usize = 4;

/** src/codecs/compressors.ts allocates this many four-byte slots. */
const MOST_TABLE_BITS: u32 = 12;

/** The end of the bytes from `at` that equal those `distance` before them. */
function matchEnd(at: usize, distance: usize, limit: usize): usize {
  do {
    const same = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - distance)));
    if (same !== 0xffff) return min<usize>(at + ctz(~same), limit);
    at += 16;
  } while (at < limit);
  return limit;
}

/** Hashes five bytes: matches of only four save next to nothing, and slow both sides down. */
function slotOf(table: usize, at: usize, shift: u64): usize {
  return table + 4 * usize((load<u64>(at) * (0xcf_1bbc_dcbb << 24)) >> shift);
}

function compress(start: usize, end: usize, out: usize, table: usize, isLz4: bool): usize {
  const tableBits = min<u32>(32 - clz<u32>(u32(end - start) | 1), MOST_TABLE_BITS);
  const shift = u64(64 - tableBits);
  // A slot holds an offset from `start`.
  memory.fill(table, 0, 4 << tableBits);

  let literals = start;
  let misses: usize = 0;
  let at = start + 1;
  while (at + NO_START <= end) {
    const slot = inline.always(slotOf(table, at, shift));
    const earlier = start + load<usize>(slot);
    const distance = at - earlier;
    store<usize>(slot, at - start);
    if (load<u32>(earlier) !== load<u32>(at) || distance > FARTHEST) {
      at += 1 + (misses++ >> PATIENCE);
      continue;
    }

    const stop = inline.always(matchEnd(at + SHORTEST_MATCH, distance, end - NO_MATCH));
    const lowest = max(literals, start + distance);
    while (at > lowest && load<u8>(at - 1) === load<u8>(at - 1 - distance)) at--;
    if (isLz4) {
      out = inline.always(writeLz4Sequence(literals, at - literals, distance, stop - at, out));
    } else {
      out = writeSnappyCopy(distance, stop - at, writeSnappyLiterals(literals, at - literals, out));
    }
    literals = at = stop;
    misses = 0;
  }
  if (isLz4) return writeLz4End(literals, end - literals, out);
  return writeSnappyLiterals(literals, end - literals, out);
}

export function compressLz4(start: usize, end: usize, out: usize, table: usize): usize {
  return inline.always(compress(start, end, out, table, true));
}

export function compressSnappy(start: usize, end: usize, out: usize, table: usize): usize {
  return inline.always(compress(start, end, writeVarint(end - start, out), table, false));
}
