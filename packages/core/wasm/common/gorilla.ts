// GORILLA: a first value, then for each value 0 (a repeat), 10 (an XOR in the current window of
// bits) or 11 (a new window, then an XOR).
//
// WebAssembly has no byte swap, so the stream is first mirrored into one long little-endian
// number, and read from its top downwards. Positions are bit addresses in memory.

/** Zeros below the mirrored stream. They read as repeats, so that an overrun stays short. */
const MARGIN: usize = 32;

/** One load is sure to hold this many bits. */
const BITS_IN_A_LOAD: i64 = 57;

/** The fast loops take up to four values a step, so the last few values are decoded singly. */
const SHORTEST_LOOP: i64 = 5;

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

/** At least 57 bits below `position`, at the top of the result. */
function bitsBelow(position: i64): u64 {
  const first = position - 1;
  return load<u64>(usize(first >> 3) - 7) << (~first & 7);
}

/** The XOR whose lowest bit is at `position`. A wide one may not fit one load. */
function xorAt(position: i64, trailing: i64, mask: u64, wide: bool): u64 {
  let bits = bitsAt(position);
  if (wide) bits |= (load<u64>(usize(position >> 3), 1) >> (position & 7)) << 8;
  return (bits << trailing) & mask;
}

/** The same, given the `bits` at `position`, where the next value's control bits lie below it. */
function xorAbove(position: i64, bits: u64, rotation: i64, mask: u64, wide: bool): u64 {
  if (wide) bits = (bits >> 2) | ((load<u64>(usize(position >> 3), 2) >> (position & 7)) << 14);
  return rotl<u64>(bits, rotation) & mask;
}

/** Writes four copies. */
function spread<T>(out: usize, value: T): void {
  const copies = v128.splat<T>(value);
  v128.store(out, copies);
  if (sizeof<T>() === 8) v128.store(out, copies, 16);
}

/** The unread bits lie below this. It is global because a function has only one result. */
let unread: i64 = 0;

function leave(controlPosition: i64, out: usize): usize {
  unread = controlPosition + 2;
  return out;
}

/**
 * For values that seldom repeat. Decodes until a new window or up to three values past `stop`, and
 * returns where its output ends. The step is written out four times because that measured up to a
 * third faster, and the compiler does not unroll loops.
 */
function decodeXors<T>(
  out: usize,
  stop: usize,
  stride: i64,
  rotation: i64,
  mask: u64,
  wide: bool,
): usize {
  let position = unread - 2;
  let value = load<T>(out - sizeof<T>());
  let bits = bitsAt(position);
  do {
    if (u32(bits) & 2) {
      if (u32(bits) & 1) return inline.always(leave(position, out));
      position -= stride;
      bits = bitsAt(position);
      value ^= <T>inline.always(xorAbove(position, bits, rotation, mask, wide));
    } else bits = bitsAt(--position);
    store<T>(out, value);

    if (u32(bits) & 2) {
      if (u32(bits) & 1) return inline.always(leave(position, out + sizeof<T>()));
      position -= stride;
      bits = bitsAt(position);
      value ^= <T>inline.always(xorAbove(position, bits, rotation, mask, wide));
    } else bits = bitsAt(--position);
    store<T>(out, value, sizeof<T>());

    if (u32(bits) & 2) {
      if (u32(bits) & 1) return inline.always(leave(position, out + 2 * sizeof<T>()));
      position -= stride;
      bits = bitsAt(position);
      value ^= <T>inline.always(xorAbove(position, bits, rotation, mask, wide));
    } else bits = bitsAt(--position);
    store<T>(out, value, 2 * sizeof<T>());

    if (u32(bits) & 2) {
      if (u32(bits) & 1) return inline.always(leave(position, out + 3 * sizeof<T>()));
      position -= stride;
      bits = bitsAt(position);
      value ^= <T>inline.always(xorAbove(position, bits, rotation, mask, wide));
    } else bits = bitsAt(--position);
    store<T>(out, value, 3 * sizeof<T>());

    out += 4 * sizeof<T>();
  } while (out < stop);
  return inline.always(leave(position, out));
}

/**
 * For values that often repeat. Decodes until a new window, four repeats in a row or up to four
 * values past `stop`. A step takes an XOR with the repeats before it. It counts them, since a
 * branch would often be mispredicted, and loads the next step's bits without waiting for the count.
 */
function decodeMixed<T>(
  out: usize,
  stop: usize,
  stride: i64,
  trailing: i64,
  mask: u64,
  wide: bool,
): usize {
  let position = unread;
  let value = load<T>(out - sizeof<T>());
  let bits = bitsBelow(position);
  let last = out - sizeof<T>();
  inline.always(spread<T>(last, value));
  do {
    const repeats = clz<u64>(bits);
    if (repeats > 3) break;
    if (i64(bits << (repeats + 1)) < 0) break;
    last += usize(repeats + 1) * sizeof<T>();
    position -= stride;
    bits = bitsBelow(position) << repeats;
    position -= repeats;
    value ^= <T>inline.always(xorAt(position, trailing, mask, wide));
    inline.always(spread<T>(last, value));
  } while (last < stop);
  unread = position;
  return last + sizeof<T>();
}

// These are exported only to keep them from being inlined: V8 would then spill their registers.

export function xors32(out: usize, stop: usize, stride: i64, rotation: i64, mask: u64): usize {
  return inline.always(decodeXors<u32>(out, stop, stride, rotation, mask, false));
}

export function xors64(out: usize, stop: usize, stride: i64, rotation: i64, mask: u64): usize {
  return inline.always(decodeXors<u64>(out, stop, stride, rotation, mask, false));
}

export function xorsWide(out: usize, stop: usize, stride: i64, rotation: i64, mask: u64): usize {
  return inline.always(decodeXors<u64>(out, stop, stride, rotation, mask, true));
}

export function mixed32(out: usize, stop: usize, stride: i64, trailing: i64, mask: u64): usize {
  return inline.always(decodeMixed<u32>(out, stop, stride, trailing, mask, false));
}

export function mixed64(out: usize, stop: usize, stride: i64, trailing: i64, mask: u64): usize {
  return inline.always(decodeMixed<u64>(out, stop, stride, trailing, mask, false));
}

export function mixedWide(out: usize, stop: usize, stride: i64, trailing: i64, mask: u64): usize {
  return inline.always(decodeMixed<u64>(out, stop, stride, trailing, mask, true));
}

/** Returns whether exactly `count` values fill the stream. The end mark counts as a value. */
function decodeGorilla<T>(start: usize, end: usize, count: u32, scratch: usize, out: usize): bool {
  const valueBits = i64(8 * sizeof<T>());
  const fieldBits: i64 = sizeof<T>() === 4 ? 5 : 6;
  const top = scratch + MARGIN + (end - start);
  mirror(start, end, top);
  inline.always(spread<u64>(scratch, 0));

  const lowest = i64(scratch + MARGIN) * 8;
  const stop = out + count * sizeof<T>();
  let length: i64 = 0;
  let trailing: i64 = 0;
  unread = i64(top) * 8 - valueBits;
  store<T>(out, load<T>(top - sizeof<T>()));
  out += sizeof<T>();

  while (out < stop) {
    if (unread < lowest) return false;
    const previous = load<T>(out - sizeof<T>());
    const bits = bitsBelow(unread);
    const left = i64((stop - out) / sizeof<T>());
    if (i64(bits) >= 0) {
      const repeats = min<i64>(min<i64>(clz<u64>(bits), BITS_IN_A_LOAD), left);
      const to = out + usize(repeats) * sizeof<T>();
      for (; out < to; out += 4 * sizeof<T>()) inline.always(spread<T>(out, previous));
      out = to;
      unread -= repeats;
      continue;
    }

    if (i64(bits << 1) < 0) {
      const fields = i64(bits >> (62 - 2 * fieldBits));
      length = (fields & (valueBits - 1)) + 1;
      trailing = valueBits - length - ((fields >> fieldBits) & (valueBits - 1));
      unread -= 2 * fieldBits;
    }
    if (length === 0 || trailing < 0) return false;
    const stride = length + 2;
    const mask = (u64.MAX_VALUE >> (64 - length)) << trailing;
    unread -= stride;
    store<T>(out, previous ^ (<T>inline.always(xorAt(unread, trailing, mask, true))));
    out += sizeof<T>();
    if (left <= SHORTEST_LOOP) continue;

    // The size of the rest tells if one value in four repeats. Either loop gives the same values.
    const bitsLeft = max<i64>(unread - lowest, 0);
    const loopStop = stop - 4 * sizeof<T>();
    if (bitsLeft >= (left - (left >> 2)) * stride) {
      // No value takes 128 bits, so this many need no look at the end of the input.
      const pause = min<usize>(loopStop, out + usize(bitsLeft >> 7) * sizeof<T>());
      if (sizeof<T>() === 4) out = xors32(out, pause, stride, trailing - 2, mask);
      else if (stride <= BITS_IN_A_LOAD) out = xors64(out, pause, stride, trailing - 2, mask);
      else out = xorsWide(out, pause, stride, trailing, mask);
    } else {
      if (sizeof<T>() === 4) out = mixed32(out, loopStop, stride, trailing, mask);
      else if (length <= BITS_IN_A_LOAD) out = mixed64(out, loopStop, stride, trailing, mask);
      else out = mixedWide(out, loopStop, stride, trailing, mask);
    }
  }
  // Writers pad with one to eight bits.
  return u64(unread - lowest) <= 8;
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
