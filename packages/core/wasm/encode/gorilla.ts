// GORILLA: a first value, then for each value 0 (a repeat), 10 (an XOR in the current window of
// bits) or 11 (a new window, then an XOR), and an end mark as one more value.
//
// A window is chosen for a whole stretch of values at once. That leaves the inner loop without a
// branch, and lets the window narrow again after a spike.
import { storeBits, WIDEST_STEP } from "./bit-stream";
import { begin, finish, moveTo, put, putWide, streamPosition, streamRecent } from "./xor-stream";

/** A 32-bit window is cheaper to open, and each of its bits is a larger share of the value. */
function stretchOf<T>(): usize {
  return sizeof<T>() === 4 ? 32 : 128;
}

/** A window stays while it is no more than this too wide: a steady one compresses better. */
function spareBitsOf<T>(): u64 {
  return sizeof<T>() === 4 ? 0 : 6;
}

/** Opens the narrowest window around the bits of `window`, and writes `xor` in it. */
function putWindow<T>(window: T, xor: T): void {
  const fieldBits: u64 = sizeof<T>() === 4 ? 5 : 6;
  const length = lengthOf<T>(window);
  put((((3 << fieldBits) | u64(clz<T>(window))) << fieldBits) | (length - 1), 2 + 2 * fieldBits);
  putWide(u64(xor >> ctz<T>(window)), length);
}

function lengthOf<T>(window: T): u64 {
  return u64(8 * sizeof<T>()) - u64(clz<T>(window) + ctz<T>(window));
}

function suits<T>(window: T, needed: T): bool {
  const covers = clz<T>(window) <= clz<T>(needed) && ctz<T>(window) <= ctz<T>(needed);
  return covers && lengthOf<T>(window) - lengthOf<T>(needed) <= spareBitsOf<T>();
}

function xorAt<T>(at: usize): T {
  return load<T>(at) ^ load<T>(at - sizeof<T>());
}

/** The bits in which any value from `at` to `stop` differs from the one before it. */
function changingBits<T>(at: usize, stop: usize): T {
  let lanes = i64x2.splat(0);
  for (; at + 32 <= stop; at += 32) {
    const before = at - sizeof<T>();
    lanes = v128.or(lanes, v128.xor(v128.load(at), v128.load(before)));
    lanes = v128.or(lanes, v128.xor(v128.load(at, 16), v128.load(before, 16)));
  }
  let bits = u64(i64x2.extract_lane(lanes, 0) | i64x2.extract_lane(lanes, 1));
  for (; at < stop; at += sizeof<T>()) bits |= u64(xorAt<T>(at));
  return <T>(sizeof<T>() === 4 ? bits | (bits >> 32) : bits);
}

/** Writes at least one value. A `wide` one takes two steps, the second of 32 bits. */
function putInWindow<T>(at: usize, stop: usize, trailing: u64, length: u64, wide: bool): void {
  const extra = wide ? length - 31 : length + 1;
  const control = u64(1) << extra;
  let recent = streamRecent;
  let position = streamPosition;
  do {
    const field = u64(xorAt<T>(at)) >> trailing;
    // All ones, unless the value is a repeat.
    const changed = -u64(field !== 0);
    const width = (extra & changed) + 1;
    recent = (recent << width) | (control & changed) | (wide ? field >> 32 : field);
    position += width;
    inline.always(storeBits(recent, position));
    if (wide) {
      recent = (recent << (32 & changed)) | u64(u32(field));
      position += 32 & changed;
      inline.always(storeBits(recent, position));
    }
    at += sizeof<T>();
  } while (at < stop);
  moveTo(recent, position);
}

// These are exported only to keep them from being inlined: V8 would then spill their registers.

export function window32(at: usize, stop: usize, trailing: u64, length: u64): void {
  inline.always(putInWindow<u32>(at, stop, trailing, length, false));
}

export function window64(at: usize, stop: usize, trailing: u64, length: u64): void {
  inline.always(putInWindow<u64>(at, stop, trailing, length, false));
}

export function windowWide(at: usize, stop: usize, trailing: u64, length: u64): void {
  inline.always(putInWindow<u64>(at, stop, trailing, length, true));
}

function encodeGorilla<T>(values: usize, count: u32, out: usize, endMark: T): usize {
  begin(out);
  putWide(u64(load<T>(values)), 8 * sizeof<T>());

  const end = values + count * sizeof<T>();
  let window: T = 0;
  for (let at = values + sizeof<T>(); at < end;) {
    const stop = min(end, at + stretchOf<T>() * sizeof<T>());
    const needed = changingBits<T>(at, stop);
    if (needed && !suits<T>(window, needed)) {
      for (; !xorAt<T>(at); at += sizeof<T>()) put(0, 1);
      window = needed;
      putWindow<T>(window, xorAt<T>(at));
      at += sizeof<T>();
    }
    if (at === stop) continue;

    const length = window ? lengthOf<T>(window) : 0;
    const trailing = u64(ctz<T>(window));
    if (sizeof<T>() === 4) window32(at, stop, trailing, length);
    else if (length + 2 <= WIDEST_STEP) window64(at, stop, trailing, length);
    else windowWide(at, stop, trailing, length);
    at = stop;
  }

  const lastXor = load<T>(end - sizeof<T>()) ^ endMark;
  if (lastXor) putWindow<T>(lastXor, lastXor);
  else put(0, 1);
  return finish();
}

/** `endMark` is the top 32 bits of the value that ends the stream. The rest are zero. */
export function encodeGorilla32(values: usize, count: u32, out: usize, endMark: u32): usize {
  return encodeGorilla<u32>(values, count, out, endMark);
}

export function encodeGorilla64(values: usize, count: u32, out: usize, endMark: u32): usize {
  return encodeGorilla<u64>(values, count, out, u64(endMark) << 32);
}
