// CAMEL: a short decimal is a difference of whole parts and a fraction; any other double is a
// GORILLA step. The arithmetic keeps Java's order, since each rounding shows in the result.
import {
  alignToByte,
  bitPosition,
  failed,
  put,
  reject,
  take,
  takeFlag,
  takeU32,
  takeVarint,
  wanted,
} from "./stream";
import { forgetWindow, takeXor } from "./xor-window";

const MANTISSA_BITS: u32 = 52;
const SIGN: u64 = 0x8000_0000_0000_0000;
const CANONICAL_NAN: u64 = 0x7ff8_0000_0000_0000;

/** Zigzag, in groups of seven bits that are each followed by a "more" flag. */
function takeSigned(): i64 {
  let code: u64 = 0;
  for (let shift: u64 = 0; shift < 64; shift += 7) {
    const group = take(8);
    code |= (group >> 1) << shift;
    if ((group & 1) === 0) return i64(code >> 1) ^ -i64(code & 1);
  }
  reject();
  return 0;
}

function powerOfTen(exponent: u32): f64 {
  let power: f64 = 1;
  for (let index: u32 = 0; index < exponent; index++) power *= 10;
  return power;
}

function roundHalfUp(value: f64): f64 {
  const below = floor<f64>(value);
  return value - below >= 0.5 ? below + 1 : below;
}

function takeDecimal(whole: i64): f64 {
  const digits = takeU32(4) + 1;
  const scale = powerOfTen(digits);
  const hasXor = takeFlag();
  const xor: u64 = hasXor ? take(digits) << (MANTISSA_BITS - digits) : 0;
  let fraction = f64(takeSigned()) / scale;
  if (hasXor) fraction = reinterpret<f64>(reinterpret<u64>(fraction + 1) ^ xor) - 1;
  return (f64(whole) * scale + roundHalfUp(fraction * scale)) / scale;
}

function decodeBlock(): void {
  // The length in bits is a zigzag number, so an odd one is negative.
  const length = takeVarint();
  if (length & 1) reject();
  const end = bitPosition() + (length >> 1);

  let value = take(64);
  put(value);
  const first = reinterpret<f64>(value);
  let whole = i64(first);
  if (isNaN<f64>(first)) value = CANONICAL_NAN;
  forgetWindow();

  while (bitPosition() < end && !failed()) {
    const sign: u64 = takeFlag() ? SIGN : 0;
    if (takeFlag()) {
      whole += takeSigned();
      // The sign is stored apart.
      if (whole < 0) reject();
      value = reinterpret<u64>(takeDecimal(whole));
    } else {
      value ^= takeXor();
    }
    value ^= sign;
    put(value);
  }
  if (bitPosition() !== end) reject();
  alignToByte();
}

export function decodeCamel(): void {
  while (wanted()) decodeBlock();
}
