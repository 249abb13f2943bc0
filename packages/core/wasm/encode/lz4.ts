// An LZ4 block: sequences of a token, literals and a match. The last one has only literals.
import { copyBytes } from "../common/copy";

/** In either half of a token, this says that more bytes of the length follow. */
const LONG: usize = 15;

const SHORTEST_MATCH: usize = 4;

function writeLengthRest(length: usize, out: usize): usize {
  if (length < LONG) return out;
  for (length -= LONG; length >= 255; length -= 255) store<u8>(out++, 255);
  store<u8>(out, length);
  return out + 1;
}

function writeLiterals(literals: usize, count: usize, matchCode: usize, out: usize): usize {
  store<u8>(out, (min(count, LONG) << 4) | matchCode);
  out = inline.always(writeLengthRest(count, out + 1));
  inline.always(copyBytes(out, literals, count));
  return out + count;
}

export function writeLz4Sequence(
  literals: usize,
  count: usize,
  distance: usize,
  length: usize,
  out: usize,
): usize {
  const extra = length - SHORTEST_MATCH;
  out = inline.always(writeLiterals(literals, count, min(extra, LONG), out));
  store<u16>(out, distance);
  return inline.always(writeLengthRest(extra, out + 2));
}

export function writeLz4End(literals: usize, count: usize, out: usize): usize {
  return writeLiterals(literals, count, 0, out);
}
