// REGULAR: blocks of evenly spaced integers, with a bitmap of the steps present if some are not.
import { failed, put, reject, take, takeBytes, takeU32, valueBits, wanted } from "./stream";

function decodeBlock(): void {
  const hasGaps = takeU32(8) === 1;
  const bitmapLength = hasGaps ? takeU32(32) : 0;
  const bitmap = takeBytes(bitmapLength);
  const steps = takeU32(32);
  const stride = take(valueBits);
  let value = take(valueBits);
  if (steps === 0 || (hasGaps && (steps - 1) >> 3 >= bitmapLength)) reject();

  for (let step: u32 = 0; step < steps && !failed(); step++) {
    if (!hasGaps || (u32(load<u8>(bitmap + (step >> 3))) >> (step & 7)) & 1) put(value);
    value += stride;
  }
}

export function decodeRegular(): void {
  while (wanted()) decodeBlock();
}
