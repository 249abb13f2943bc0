// SPRINTZ: blocks of one value and eight packed errors of a forecast. The last one to eight
// values follow in RLE (integers) or GORILLA (floats).
import {
  failed,
  put,
  reject,
  take,
  takeLittleEndian,
  takeU32,
  takeVarint,
  valueBits,
  wanted,
  wrap,
} from "./stream";
import { forgetWindow, takeXor } from "./xor-window";

const GROUP: u32 = 8;
const TAIL_FLAG: u32 = 0x80;

/**
 * Odd codes are positive errors. Apache's readers take the code as signed, which spoils errors
 * of a quarter of the type's range and more; unsigned, it gives back what was written.
 */
function errorOf(code: u64): i64 {
  const half = i64(code >> 1);
  return code & 1 ? half + 1 : -half;
}

/** Java lets the product overflow before it drops the fraction. C++ 2.5 keeps all of it. */
function forecastOf(gain: i32, step: i64, fullProduct: bool): i64 {
  if (valueBits === 32) return ((gain >> 2) * i32(step)) >> 8;
  const factor = i64(gain >> 3);
  if (fullProduct) return factor * (step >> 16) + ((factor * (step & 0xffff)) >> 16);
  return (factor * step) >> 16;
}

function decodeBlock(width: u32, isFloat: bool, fullProduct: bool): void {
  if (width > valueBits) {
    reject();
    return;
  }
  let value: i64 = valueBits === 32 && !isFloat ? takeVarint() : take(valueBits);
  put(value);

  // The forecast's gain has 32 bits at either width.
  let gain: i32 = 0;
  let step: i64 = 0;
  for (let index: u32 = 0; index < GROUP; index++) {
    const error = errorOf(take(width));
    const forecast = forecastOf(gain, step, fullProduct);
    gain += i32(error > 0 ? step : -step);
    step = wrap(forecast + error);
    value += step;
    put(value);
  }
}

function decodeFloatTail(size: u32): void {
  forgetWindow();
  let value = take(valueBits);
  put(value);
  for (let index: u32 = 1; index < size; index++) {
    value ^= takeXor();
    put(value);
  }
}

/** So few values make a single RLE run: one packed group, or one repeated value. */
function decodeIntegerTail(size: u32): void {
  takeVarint(); // The length in bytes.
  const width = takeU32(8);
  const header = takeVarint();
  const isPacked = (header & 1) === 1;
  const runSize = isPacked ? ((header >> 1) - 1) * GROUP + takeU32(8) : header >> 1;
  if (width > valueBits || runSize !== size) reject();
  if (failed()) return;

  if (isPacked) {
    for (let index: u32 = 0; index < size; index++) put(take(width));
    return;
  }
  const bytes = (width + 7) >> 3;
  const value = valueBits === 32 ? takeLittleEndian(bytes) : take(bytes * 8);
  for (let index: u32 = 0; index < size; index++) put(value);
}

export function decodeSprintz(isFloat: bool, fullProduct: bool): void {
  while (wanted()) {
    const header = takeU32(8);
    if (header < TAIL_FLAG) {
      decodeBlock(header, isFloat, fullProduct);
      continue;
    }
    const size = header - TAIL_FLAG;
    if (size === 0 || size > GROUP) reject();
    else if (isFloat) decodeFloatTail(size);
    else decodeIntegerTail(size);
    // Nothing follows a tail.
    if (wanted()) reject();
  }
}
