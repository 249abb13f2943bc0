// CHIMP: each value is an XOR with the last value, or with one of the last 64 (128 when wide).
import { countBits, put, reject, take, takeU32, takeWindow, valueBits, wanted } from "./stream";

const RECENT = memory.data(128 * 8, 8);

/** The eight counts of leading zeros that a 3-bit code stands for, one per byte. */
const LEADING_ZEROS: u64 = 0x18_16_14_12_10_0c_08_00;

const REPEAT_RECENT = 0;
const CHANGE_RECENT = 1;
const CHANGE_LAST_WITH_NEW_LEADING = 3;

function takeLeading(): u32 {
  return u32(LEADING_ZEROS >> (take(3) * 8)) & 0xff;
}

function takeRecent(decoded: u32): u64 {
  const slot = takeU32(countBits() + 1);
  if (slot >= decoded) reject();
  return load<u64>(RECENT + slot * 8);
}

export function decodeChimp(): void {
  const slotMask = valueBits * 2 - 1;
  // No bits are left beside this many zeros, so using it before it is set is rejected.
  let leading = valueBits;
  let value = take(valueBits);
  store<u64>(RECENT, value);
  put(value);

  for (let decoded: u32 = 1; wanted(); decoded++) {
    const step = takeU32(2);
    if (step === REPEAT_RECENT) {
      value = takeRecent(decoded);
    } else if (step === CHANGE_RECENT) {
      value = takeRecent(decoded);
      leading = takeLeading();
      const width = takeU32(countBits());
      value ^= takeWindow(leading, width === 0 ? valueBits : width);
    } else {
      if (step === CHANGE_LAST_WITH_NEW_LEADING) leading = takeLeading();
      value ^= takeWindow(leading, valueBits - leading);
    }
    store<u64>(RECENT + (decoded & slotMask) * 8, value);
    put(value);
  }
}
