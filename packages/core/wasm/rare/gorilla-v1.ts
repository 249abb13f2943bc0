// GORILLA_V1: an XOR with the last value. Unlike GORILLA, the window that a step may reuse is
// that of the last value's own bits, and the first value is little-endian.
import {
  countBits,
  put,
  takeFlag,
  takeLittleEndian,
  takeU32,
  takeWindow,
  valueBits,
  wanted,
} from "./stream";

function takeXor(last: u64): u64 {
  if (!takeFlag()) return 0;
  if (takeFlag()) {
    const leading = takeU32(countBits());
    return takeWindow(leading, takeU32(countBits() + 1));
  }
  const length = 64 - u32(clz<u64>(last));
  return takeWindow(valueBits - length, length - u32(ctz<u64>(last)));
}

export function decodeGorillaV1(): void {
  let value = takeLittleEndian(valueBits >> 3);
  put(value);
  while (wanted()) {
    value ^= takeXor(value);
    put(value);
  }
}
