// A raw LZO1X block. Each match ends with up to three literals, and the meaning of the codes below
// 16 depends on how many literals came just before.
import { copyBytes, copyMatch } from "./copy";

/** Far matches start at this distance, and one of exactly this distance ends the block. */
const FAR: usize = 16384;

/** A length too long for its code goes on as zeros, worth 255 each, and one last byte. */
function skipZeros(at: usize, end: usize): usize {
  while (at < end && load<u8>(at) === 0) at++;
  return at;
}

/** Returns whether the block is well formed and gives exactly `size` bytes. */
export function inflateLzo(at: usize, end: usize, outStart: usize, size: usize): bool {
  const outEnd = outStart + size;
  let out = outStart;
  let literals: usize = 0;
  if (load<u8>(at) > 17) literals = usize(load<u8>(at++)) - 17;

  while (at < end && literals < end - at && literals <= outEnd - out) {
    copyBytes(out, at, literals);
    at += literals;
    out += literals;

    const code = usize(load<u8>(at++));
    const isLiteralRun = code < 16 && literals === 0;
    let length: usize;
    let distance: usize;
    if (code >= 64) {
      length = (code >> 5) + 1;
      distance = (usize(load<u8>(at++)) << 3) + ((code >> 2) & 7) + 1;
    } else if (code < 16 && !isLiteralRun) {
      length = literals < 4 ? 2 : 3;
      distance = (usize(load<u8>(at++)) << 2) + (code >> 2) + (literals < 4 ? 1 : 2049);
    } else {
      const lengthMask: usize = code >= 32 ? 31 : code >= 16 ? 7 : 15;
      length = code & lengthMask;
      if (length === 0) {
        const zeros = skipZeros(at, end) - at;
        if (zeros > size / 255) return false;
        at += zeros;
        length = lengthMask + 255 * zeros + load<u8>(at++);
      }
      if (isLiteralRun) {
        literals = length + 3;
        continue;
      }
      length += 2;
      distance = (usize(load<u16>(at)) >> 2) + (code >= 32 ? 1 : FAR + ((code & 8) << 11));
      at += 2;
      if (code < 32 && distance === FAR) return length === 3 && at === end && out === outEnd;
    }

    if (distance > out - outStart || length > outEnd - out) return false;
    copyMatch(out, distance, length);
    out += length;
    literals = load<u8>(at - 2) & 3;
  }
  return false;
}
