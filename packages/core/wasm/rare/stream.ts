// The input and the output of one kernel call. Every read and write is checked here, so a kernel
// only has to stop once `failed()`. Values travel as u64; 32-bit ones use the low half.
import { readBits } from "../bits";

// What a kernel returns. src/codecs/rare-decoders.ts knows these numbers.
const DECODED = 0;
const CUT_SHORT = 1;
const MALFORMED = 2;
const TOO_MANY = 3;

let outcome: i32 = DECODED;

// In bits from the start of memory.
let position: u64 = 0;
let limit: u64 = 0;

let output: usize = 0;
let room: u32 = 0;

/** The width of a value: 32 or 64. */
export let valueBits: u32 = 0;

export function begin(start: usize, end: usize, count: u32, target: usize, bits: u32): void {
  outcome = DECODED;
  position = u64(start) << 3;
  limit = u64(end) << 3;
  output = target;
  room = count;
  valueBits = bits;
}

export function finish(): i32 {
  return outcome;
}

export function failed(): bool {
  return outcome !== DECODED;
}

function fail(reason: i32): void {
  if (!failed()) outcome = reason;
}

export function reject(): void {
  fail(MALFORMED);
}

/** Whether values are still due and nothing has gone wrong. */
export function wanted(): bool {
  return room > 0 && !failed();
}

/** The next `width` bits (0 to 64), highest first; 0 when the input has ended. */
export function take(width: u32): u64 {
  const at = position;
  if (at + width > limit) {
    fail(CUT_SHORT);
    return 0;
  }
  position = at + width;
  return readBits(usize(at >> 3), u32(at & 7), width);
}

export function takeU32(width: u32): u32 {
  return u32(take(width));
}

export function takeFlag(): bool {
  return take(1) !== 0;
}

export function takeLittleEndian(bytes: u32): u64 {
  let value: u64 = 0;
  for (let index: u32 = 0; index < bytes; index++) value |= take(8) << (index * 8);
  return value;
}

/** An unsigned LEB128 number of at most 32 bits. */
export function takeVarint(): u32 {
  let value: u32 = 0;
  for (let shift: u32 = 0; shift < 32; shift += 7) {
    const byte = takeU32(8);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  reject();
  return 0;
}

/** Steps over whole bytes and returns their address, which may be read unless `failed()`. */
export function takeBytes(length: u32): usize {
  const address = usize(position >> 3);
  const next = position + (u64(length) << 3);
  if (next > limit) fail(CUT_SHORT);
  else position = next;
  return address;
}

export function alignToByte(): void {
  position = (position + 7) & ~7;
}

export function bitPosition(): u64 {
  return position;
}

export function put(value: u64): void {
  if (room === 0) {
    fail(TOO_MANY);
    return;
  }
  if (valueBits === 32) store<u32>(output, u32(value));
  else store<u64>(output, value);
  output += valueBits >> 3;
  room--;
}

/** Reads the low `valueBits` bits as a signed number, as Java's int or long would hold it. */
export function wrap(value: i64): i64 {
  return valueBits === 32 ? i64(i32(value)) : value;
}

/** The width of a field that counts a value's bits from 0: 5 or 6. */
export function countBits(): u32 {
  return ctz<u32>(valueBits);
}

/** Takes `width` bits and places them `leading` bits below the top of a value. */
export function takeWindow(leading: u32, width: u32): u64 {
  if (width === 0 || width > valueBits || leading > valueBits - width) {
    reject();
    return 0;
  }
  return take(width) << (valueBits - leading - width);
}
