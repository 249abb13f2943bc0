// GORILLA: a first value, then for each value 0 (a repeat), 10 (an XOR in the current window of
// bits) or 11 (a new window, then an XOR).
//
// WebAssembly has no byte swap, so the stream is first mirrored into one long little-endian
// number, and read from its top downwards. Positions are bit addresses in memory.

/** Bytes kept free below the mirrored stream: more than one value can overrun it by. */
const MARGIN: usize = 32;

/** One load is sure to hold this many bits: an XOR, and the next value's control bits. */
const WIDEST_STRIDE: i64 = 57;

function mirror(at: usize, end: usize, top: usize): void {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  do {
    top -= 32;
    v128.store(top, i8x16.swizzle(v128.load(at), backwards), 16);
    v128.store(top, i8x16.swizzle(v128.load(at, 16), backwards));
    at += 32;
  } while (at < end);
}

/** At least 57 bits, from `position` upwards. */
function bitsAt(position: i64): u64 {
  return load<u64>(usize(position >> 3)) >> (position & 7);
}

/** All 64 bits above the two control bits at `position`. */
function wideXorAt(position: i64): u64 {
  const higher = load<u64>(usize(position >> 3), 2) >> (position & 7);
  return (bitsAt(position) >> 2) | (higher << 14);
}

/** Where the next control bits are. It is global because a function has only one result. */
let next: i64 = 0;

/**
 * Starting with an XOR, decodes values until `stop` or a new window, and returns where its output
 * ends. Branching on a repeat measured faster than selecting, even when one value in five is one.
 */
function decodeWindow<T>(
  out: usize,
  stop: usize,
  stride: i64,
  rotation: i64,
  mask: u64,
  wide: bool,
): usize {
  let position = next;
  let value = load<T>(out - sizeof<T>());
  let bits: u64 = 2;
  do {
    if (u32(bits) & 2) {
      if (u32(bits) & 1) break;
      position -= stride;
      bits = bitsAt(position);
      const xor = wide ? inline.always(wideXorAt(position)) : bits;
      value ^= <T>(rotl<u64>(xor, rotation) & mask);
    } else {
      bits = bitsAt(--position);
    }
    store<T>(out, value);
    out += sizeof<T>();
  } while (out < stop);
  next = position;
  return out;
}

// These are exported only to keep them from being inlined: V8 would then spill their registers.

export function window32(out: usize, stop: usize, stride: i64, rotation: i64, mask: u64): usize {
  return inline.always(decodeWindow<u32>(out, stop, stride, rotation, mask, false));
}

export function window64(out: usize, stop: usize, stride: i64, rotation: i64, mask: u64): usize {
  return inline.always(decodeWindow<u64>(out, stop, stride, rotation, mask, false));
}

export function windowWide(out: usize, stop: usize, stride: i64, rotation: i64, mask: u64): usize {
  return inline.always(decodeWindow<u64>(out, stop, stride, rotation, mask, true));
}

/** Returns whether exactly `count` values fill the stream. The end mark counts as a value. */
function decodeGorilla<T>(start: usize, end: usize, count: u32, scratch: usize, out: usize): bool {
  const valueBits = i64(8 * sizeof<T>());
  const fieldBits: i64 = sizeof<T>() === 4 ? 5 : 6;
  const top = scratch + MARGIN + (end - start);
  mirror(start, end, top);

  const lowest = i64(scratch + MARGIN) * 8 - 2;
  const stop = out + count * sizeof<T>();
  let length: i64 = 0;
  let trailing: i64 = 0;
  next = i64(top) * 8 - valueBits - 2;
  store<T>(out, load<T>(top - sizeof<T>()));
  out += sizeof<T>();

  while (out < stop) {
    if (next < lowest) return false;
    const control = bitsAt(next) & 3;
    if (control < 2) {
      store<T>(out, load<T>(out - sizeof<T>()));
      out += sizeof<T>();
      next--;
      continue;
    }
    if (control === 3) {
      next -= 2 * fieldBits;
      const fields = i64(bitsAt(next));
      length = (fields & (valueBits - 1)) + 1;
      trailing = valueBits - length - ((fields >> fieldBits) & (valueBits - 1));
    }
    if (length === 0 || trailing < 0) return false;

    // No value takes 128 bits, so this many need no look at the end of the input.
    const safeCount = usize(max<i64>(next - lowest, 0) >> 7) + 1;
    const pause = min<usize>(stop, out + safeCount * sizeof<T>());
    const stride = length + 2;
    const mask = (u64.MAX_VALUE >> (64 - length)) << trailing;
    if (sizeof<T>() === 4) out = window32(out, pause, stride, trailing - 2, mask);
    else if (stride <= WIDEST_STRIDE) out = window64(out, pause, stride, trailing - 2, mask);
    else out = windowWide(out, pause, stride, trailing, mask);
  }
  // Writers pad with one to eight bits.
  return u64(next - lowest) <= 8;
}

/** `scratch` needs 32 bytes more than the stream. */
export function decodeGorilla32(
  start: usize,
  end: usize,
  count: u32,
  scratch: usize,
  out: usize,
): bool {
  return decodeGorilla<u32>(start, end, count, scratch, out);
}

/** `scratch` needs 32 bytes more than the stream. */
export function decodeGorilla64(
  start: usize,
  end: usize,
  count: u32,
  scratch: usize,
  out: usize,
): bool {
  return decodeGorilla<u64>(start, end, count, scratch, out);
}
