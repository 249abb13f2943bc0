// Arithmetic on longs. Each function returns false if a row that is `live` has no result.

import { at, isSet, put } from "./access";

export function addLongs(a: usize, b: usize, count: i32, out: usize, live: usize): bool {
  for (let row = 0; row < count; row++) {
    const x = at<i64>(a, row);
    const y = at<i64>(b, row);
    const sum = x + y;
    if (((x ^ sum) & (y ^ sum)) < 0 && isSet(live, row)) return false;
    put<i64>(out, row, sum);
  }
  return true;
}

export function subtractLongs(a: usize, b: usize, count: i32, out: usize, live: usize): bool {
  for (let row = 0; row < count; row++) {
    const x = at<i64>(a, row);
    const y = at<i64>(b, row);
    const difference = x - y;
    if (((x ^ y) & (x ^ difference)) < 0 && isSet(live, row)) return false;
    put<i64>(out, row, difference);
  }
  return true;
}

function overflows(x: i64, y: i64): bool {
  if (x === -1) return y === i64.MIN_VALUE;
  return x !== 0 && (x * y) / x !== y;
}

export function multiplyLongs(a: usize, b: usize, count: i32, out: usize, live: usize): bool {
  for (let row = 0; row < count; row++) {
    const x = at<i64>(a, row);
    const y = at<i64>(b, row);
    // Leading bits that only repeat the sign show that most products fit, without a division.
    const spareBits = clz(x ^ (x >> 63)) + clz(y ^ (y >> 63));
    if (spareBits < 66 && overflows(x, y) && isSet(live, row)) return false;
    put<i64>(out, row, x * y);
  }
  return true;
}

/** The divisor is the first row of `b`, and above 0. */
function divide(a: usize, b: usize, count: i32, out: usize, roundsDown: bool): bool {
  const divisor = at<i64>(b, 0);
  // Neighbouring times mostly share a quotient, so the values that have the last one are noted.
  let quotient: i64 = 0;
  let least: i64 = 0;
  for (let row = 0; row < count; row++) {
    const value = at<i64>(a, row);
    if (value >= least && u64(value - least) < u64(divisor)) {
      put<i64>(out, row, quotient);
    } else if (value >= 0) {
      quotient = value / divisor;
      least = quotient * divisor;
      put<i64>(out, row, quotient);
    } else {
      put<i64>(out, row, roundsDown ? (value + 1) / divisor - 1 : value / divisor);
    }
  }
  return true;
}

export function divLongs(a: usize, b: usize, count: i32, out: usize): bool {
  return divide(a, b, count, out, false);
}

export function floorDivLongs(a: usize, b: usize, count: i32, out: usize): bool {
  return divide(a, b, count, out, true);
}

export function remainderLongs(a: usize, b: usize, count: i32, out: usize): bool {
  const divisor = at<i64>(b, 0);
  divide(a, b, count, out, false);
  for (let row = 0; row < count; row++) {
    put<i64>(out, row, at<i64>(a, row) - at<i64>(out, row) * divisor);
  }
  return true;
}

export function leastLongs(a: usize, b: usize, count: i32, out: usize): bool {
  for (let row = 0; row < count; row++) put<i64>(out, row, min(at<i64>(a, row), at<i64>(b, row)));
  return true;
}

export function lessLongs(a: usize, b: usize, count: i32, out: usize): bool {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    v128.store(out + i, i64x2.shr_u(i64x2.lt_s(v128.load(a + i), v128.load(b + i)), 63));
  }
  return true;
}

export function equalLongs(a: usize, b: usize, count: i32, out: usize): bool {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    v128.store(out + i, i64x2.shr_u(i64x2.eq(v128.load(a + i), v128.load(b + i)), 63));
  }
  return true;
}

/** Passes on the values that fit 32 bits. */
export function shortenLongs(a: usize, _: usize, count: i32, out: usize, live: usize): bool {
  for (let row = 0; row < count; row++) {
    const value = at<i64>(a, row);
    if (i64(i32(value)) !== value && isSet(live, row)) return false;
    put<i64>(out, row, value);
  }
  return true;
}

export function widenLongs(a: usize, _: usize, count: i32, out: usize): bool {
  for (let row = 0; row < count; row++) put<f64>(out, row, f64(at<i64>(a, row)));
  return true;
}
