// Varints, and the zigzag form that keeps small negative numbers short.

/** The most bytes that a 32-bit varint takes. */
export const LONGEST_VARINT: usize = 5;

export function writeVarint(value: u64, out: usize): usize {
  for (; value >= 128; value >>= 7) store<u8>(out++, u8(value) | 128);
  store<u8>(out, u8(value));
  return out + 1;
}

function encodeVarints<T>(at: usize, count: u32, out: usize): usize {
  for (const stop = at + count * sizeof<T>(); at < stop; at += sizeof<T>()) {
    const value = i64(load<T>(at));
    out = inline.always(writeVarint((value << 1) ^ (value >> 63), out));
  }
  return out;
}

export function encodeVarints32(values: usize, count: u32, out: usize): usize {
  return encodeVarints<i32>(values, count, out);
}

export function encodeVarints64(values: usize, count: u32, out: usize): usize {
  return encodeVarints<i64>(values, count, out);
}

/** Moves the bytes from `start` to `end` down to `out`, and returns where they end there. */
export function moveDown(start: usize, end: usize, out: usize): usize {
  memory.copy(out, start, end - start);
  return out + end - start;
}
