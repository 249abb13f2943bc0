// A raw Snappy block: its size, then literals and matches, told apart by a tag's lowest two bits.
import { copyBytes, copyMatch } from "./copy";
import { readVarint, varintEnd } from "./varint";

/** Returns whether the block is well formed and gives exactly `size` bytes. */
export function inflateSnappy(at: usize, end: usize, outStart: usize, size: usize): bool {
  if (readVarint(at) !== i64(size)) return false;
  at = varintEnd(at);
  const outEnd = outStart + size;
  let out = outStart;
  while (at < end) {
    const tag = usize(load<u8>(at++));
    const kind = tag & 3;
    const following = usize(load<u32>(at));

    if (kind === 0) {
      let last = tag >> 2;
      if (last >= 60) {
        at += last - 59;
        last = following & (u32.MAX_VALUE >> u32(8 * (63 - last)));
      }
      if (at > end || last >= end - at || last >= outEnd - out) return false;
      inline.always(copyBytes(out, at, last + 1));
      at += last + 1;
      out += last + 1;
      continue;
    }

    const isShort = kind === 1;
    const length = select<usize>(((tag >> 2) & 7) + 4, (tag >> 2) + 1, isShort);
    let distance = select<usize>(((tag >> 5) << 8) | (following & 255), following & 65535, isShort);
    at += kind;
    if (kind === 3) {
      distance = following;
      at++;
    }
    // A distance of zero wraps around, and fails too.
    if (distance - 1 >= out - outStart || length > outEnd - out) return false;
    inline.always(copyMatch(out, distance, length));
    out += length;
  }
  return at === end && out === outEnd;
}
