// CHIMP: each value is an XOR with the last value, or with one of the last 64 (128 when wide).
import { begin, finish, put, putWide } from "./xor-stream";

/** For each hash of a value's low bits, the number of the last value that had it. */
const TABLE_BITS: u32 = 10;
const LAST_SEEN = memory.data(4 << TABLE_BITS, 4);

/** The eight counts of leading zeros that a 3-bit code stands for, one per byte. */
const LEADING_ZEROS: u64 = 0x18_16_14_12_10_0c_08_00;

/** The code for each count of leading zeros from 0 to 24, halved, one per four bits. */
const LEADING_CODES: u64 = 0x7_6543_2211_0000;

const REPEAT_RECENT: u64 = 0;
const CHANGE_RECENT: u64 = 1;
const CHANGE_LAST: u64 = 2;
const CHANGE_LAST_WITH_NEW_LEADING: u64 = 3;

const NO_CODE: u64 = 8;

function codeOf(leading: u64): u64 {
  return (LEADING_CODES >> (4 * (min<u64>(leading, 24) >> 1))) & 7;
}

function leadingOf(code: u64): u64 {
  return (LEADING_ZEROS >> (8 * code)) & 0xff;
}

function encodeChimp<T>(values: usize, count: u32, out: usize, endMark: T): usize {
  const valueBits = u64(8 * sizeof<T>());
  const countBits: u64 = sizeof<T>() === 4 ? 5 : 6;
  const slotBits = countBits + 1;
  const slots = u32(1) << u32(slotBits);
  // Naming a recent value pays once it shares more low bits than its name and a count take.
  const lowBits = (u32(1) << u32(slotBits + countBits + 1)) - 1;

  memory.fill(LAST_SEEN, 0, 4 << TABLE_BITS);
  begin(out);
  let last = load<T>(values);
  let lastCode = NO_CODE;
  putWide(u64(last), valueBits);

  for (let index: u32 = 1; index <= count; index++) {
    const value = index < count ? load<T>(values + index * sizeof<T>()) : endMark;
    const entry = LAST_SEEN + 4 * (((u32(value) & lowBits) * 0x9e37_79b1) >> (32 - TABLE_BITS));
    let source = load<u32>(entry);
    store<u32>(entry, index);
    if (value === last || index - source > slots) source = index - 1;
    let xor = value ^ load<T>(values + source * sizeof<T>());
    const slot = u64(source & (slots - 1));

    if (!xor) {
      inline.always(put((REPEAT_RECENT << slotBits) | slot, 2 + slotBits));
      lastCode = NO_CODE;
    } else if (!(u32(xor) & lowBits)) {
      const code = codeOf(u64(clz<T>(xor)));
      const width = valueBits - leadingOf(code) - u64(ctz<T>(xor));
      const head = (((CHANGE_RECENT << slotBits) | slot) << 3) | code;
      inline.always(put((head << countBits) | width, 5 + slotBits + countBits));
      inline.always(put(u64(xor >> ctz<T>(xor)), width));
      lastCode = NO_CODE;
    } else {
      xor = value ^ last;
      const code = codeOf(u64(clz<T>(xor)));
      if (code === lastCode) inline.always(put(CHANGE_LAST, 2));
      else inline.always(put((CHANGE_LAST_WITH_NEW_LEADING << 3) | code, 5));
      inline.always(putWide(u64(xor), valueBits - leadingOf(code)));
      lastCode = code;
    }
    last = value;
  }
  return finish();
}

/** `endMark` is the top 32 bits of the value that ends the stream. The rest are zero. */
export function encodeChimp32(values: usize, count: u32, out: usize, endMark: u32): usize {
  return encodeChimp<u32>(values, count, out, endMark);
}

export function encodeChimp64(values: usize, count: u32, out: usize, endMark: u32): usize {
  return encodeChimp<u64>(values, count, out, u64(endMark) << 32);
}
