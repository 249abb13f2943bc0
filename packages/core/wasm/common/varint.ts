// Varints: seven bits a byte, lowest first.

/** The unsigned varint at `at`, or -1 if it is longer than five bytes. */
export function readVarint(at: usize): i64 {
  let value: i64 = 0;
  for (let shift: i64 = 0; shift < 35; shift += 7) {
    const byte = i64(load<u8>(at++));
    value |= (byte & 127) << shift;
    if (byte < 128) return value;
  }
  return -1;
}

/** The address after the varint at `at`, which is at most five bytes on. */
export function varintEnd(at: usize): usize {
  const lastBytes = (~load<u64>(at) & 0x80808080) | 0x8000000000;
  return at + usize(ctz<u64>(lastBytes) >> 3) + 1;
}

/**
 * Zigzag varints: the body of ZIGZAG, and PLAIN INT32 since format version 3. Returns whether
 * exactly `count` values fill the input.
 */
function decodeVarints<T>(at: usize, end: usize, count: u32, out: usize): bool {
  const valueBits = <T>(8 * sizeof<T>());
  const stop = out + count * sizeof<T>();
  for (; out < stop && at < end; out += sizeof<T>()) {
    let byte = <T>load<u8>(at++);
    let value = byte & 127;
    for (let shift: T = 7; byte > 127; shift += 7) {
      byte = <T>load<u8>(at++);
      if (shift + 7 > valueBits && byte >> (valueBits - shift) !== 0) return false;
      value |= (byte & 127) << shift;
    }
    store<T>(out, (value >> 1) ^ (0 - (value & 1)));
  }
  return out === stop && at === end;
}

export function decodeVarints32(start: usize, end: usize, count: u32, out: usize): bool {
  return decodeVarints<u32>(start, end, count, out);
}

export function decodeVarints64(start: usize, end: usize, count: u32, out: usize): bool {
  return decodeVarints<u64>(start, end, count, out);
}
