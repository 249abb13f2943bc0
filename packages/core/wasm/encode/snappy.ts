// The elements of a Snappy block. The low two bits of each one's first byte give its kind.
import { copyBytes } from "../common/copy";

const NEAR_COPY: usize = 1;
const FAR_COPY: usize = 2;

/** The most literals that the first byte can count by itself. */
const MOST_SHORT_LITERALS: usize = 60;

const LONGEST_COPY: usize = 64;

export function writeSnappyLiterals(literals: usize, count: usize, out: usize): usize {
  if (count === 0) return out;
  if (count <= MOST_SHORT_LITERALS) {
    store<u8>(out++, (count - 1) << 2);
  } else {
    const size = 4 - (clz(count - 1) >> 3);
    store<u8>(out, (MOST_SHORT_LITERALS - 1 + size) << 2);
    store<u32>(out, count - 1, 1);
    out += 1 + size;
  }
  inline.always(copyBytes(out, literals, count));
  return out + count;
}

export function writeSnappyCopy(distance: usize, length: usize, out: usize): usize {
  // A near copy has three bits for a length from 4, and eleven for the distance.
  if (length < 12 && distance < 2048) {
    store<u8>(out, ((distance >> 8) << 5) | ((length - 4) << 2) | NEAR_COPY);
    store<u8>(out, distance, 1);
    return out + 2;
  }
  while (length > 0) {
    // No piece is left shorter than four bytes, which no other writer's is.
    const piece = length > LONGEST_COPY ? min(LONGEST_COPY, length - 4) : length;
    store<u8>(out, ((piece - 1) << 2) | FAR_COPY);
    store<u16>(out, distance, 1);
    out += 3;
    length -= piece;
  }
  return out;
}
