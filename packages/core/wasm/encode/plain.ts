// PLAIN values of a fixed width. Swapping bytes is its own inverse, so the decoders do the work.
import { decodeFixed32, decodeFixed64 } from "../common/plain";

export function encodeBooleans(values: usize, count: u32, out: usize): usize {
  memory.copy(out, values, count);
  return out + count;
}

/** Writes up to 12 bytes past its result. */
export function encodeFixed32(values: usize, count: u32, out: usize): usize {
  decodeFixed32(values, count, out);
  return out + 4 * count;
}

/** Writes up to 8 bytes past its result. */
export function encodeFixed64(values: usize, count: u32, out: usize): usize {
  decodeFixed64(values, count, out);
  return out + 8 * count;
}
