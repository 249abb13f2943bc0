// RLBE: blocks of differences, in runs of equal bit length whose sizes are Fibonacci codes.
import {
  alignToByte,
  countBits,
  failed,
  put,
  reject,
  take,
  takeFlag,
  takeU32,
  valueBits,
  wanted,
} from "./stream";

/** Bits weigh 1, 2, 3, 5, 8 and so on; a second set bit in a row ends the code. */
function takeFibonacci(): u64 {
  let sum: u64 = 0;
  let weight: u64 = 1;
  let lastWeight: u64 = 1;
  let wasSet = false;
  while (weight <= u64(u32.MAX_VALUE)) {
    const isSet = takeFlag();
    if (isSet && wasSet) return sum;
    if (isSet) sum += weight;
    wasSet = isSet;
    const next = weight + lastWeight;
    lastWeight = weight;
    weight = next;
  }
  reject();
  return 0;
}

function addFloats(left: u64, right: u64): u64 {
  if (valueBits === 64) return reinterpret<u64>(reinterpret<f64>(left) + reinterpret<f64>(right));
  return reinterpret<u32>(reinterpret<f32>(u32(left)) + reinterpret<f32>(u32(right)));
}

function decodeBlock(floatSteps: bool): void {
  const size = take(32);
  if (size === 0) reject();
  let value: u64 = 0;
  let decoded: u64 = 0;

  while (decoded < size && !failed()) {
    const width = takeU32(countBits() + 1);
    const runEnd = decoded + takeFibonacci();
    if (width === 0 || width > valueBits || runEnd > size) reject();
    // Java writes a sign bit as 0. The full width implies it.
    const sign: u64 = width === valueBits ? u64(1) << (width - 1) : 0;
    for (; decoded < runEnd && !failed(); decoded++) {
      const step = take(width) | sign;
      value = floatSteps && decoded > 0 ? addFloats(value, step) : value + step;
      put(value);
    }
  }
  alignToByte();
}

/** With `floatSteps`, the differences are between floats, and not between their bit patterns. */
export function decodeRlbe(floatSteps: bool): void {
  while (wanted()) decodeBlock(floatSteps);
}
