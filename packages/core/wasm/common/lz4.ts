// A raw LZ4 block: sequences of a token, literals and a match. The last has only literals.
import { copyBytes, copyMatch } from "./copy";

/** From this length on, the engine's own copy is worth its call. */
const LONG_LITERALS: usize = 4096;

/** Returns whether the block is well formed and gives exactly `size` bytes. */
export function inflateLz4(at: usize, end: usize, outStart: usize, size: usize): bool {
  const outEnd = outStart + size;
  // A short sequence takes up to 17 bytes and gives up to 32.
  const shortEnd = end - 17;
  const shortOutEnd = outEnd - 32;
  let out = outStart;
  while (at < end) {
    // Most sequences are short, and this loop copies them without measuring. Its tests stand apart
    // because the compiler turns `&&` into slower arithmetic.
    while (out < shortOutEnd) {
      if (at >= shortEnd) break;
      const token = usize(load<u8>(at));
      if (token >= 0xf0) break;
      const literals = token >> 4;
      const extraLength = token & 15;
      if (extraLength === 15) break;
      const distance = usize(load<u16>(at + literals, 1));
      const to = out + literals;
      if (distance < 16) break;
      if (distance > to - outStart) break;
      v128.store(out, v128.load(at, 1));
      v128.store(to, v128.load(to - distance));
      store<u16>(to, load<u16>(to - distance, 16), 16);
      at += literals + 3;
      out = to + extraLength + 4;
    }

    const token = usize(load<u8>(at++));
    let literals = token >> 4;
    if (literals < 15) {
      // The slack takes an overrun this short, and the checks below report it.
      v128.store(out, v128.load(at));
    } else {
      let more: usize;
      do {
        more = load<u8>(at++);
        literals += more;
      } while (more === 255 && at < end && literals <= size);
      if (at > end || literals > end - at || literals > outEnd - out) return false;
      if (literals >= LONG_LITERALS) memory.copy(out, at, literals);
      else inline.always(copyBytes(out, at, literals));
    }
    at += literals;
    out += literals;
    if (at >= end) return at === end && out === outEnd;

    const distance = usize(load<u16>(at));
    at += 2;
    let length = (token & 15) + 4;
    if (length === 19) {
      let more: usize;
      do {
        more = load<u8>(at++);
        length += more;
      } while (more === 255 && at < end && length <= size);
    }
    // A distance of zero wraps around, and fails too.
    if (distance - 1 >= out - outStart || out + length > outEnd) return false;
    inline.always(copyMatch(out, distance, length));
    out += length;
  }
  return false;
}
