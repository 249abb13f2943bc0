// Arithmetic on doubles. As in Spark, NaN equals itself and is above every number.

import { at, isSet, put } from "./access";

const enum Step {
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  LESS,
  EQUAL,
  ABS,
  SQRT,
  FLOOR,
  CEIL,
  ROUND,
  TO_FLOAT,
}

function lanesOf(step: Step, a: v128, b: v128): v128 {
  if (step === Step.ADD) return f64x2.add(a, b);
  if (step === Step.SUBTRACT) return f64x2.sub(a, b);
  if (step === Step.MULTIPLY) return f64x2.mul(a, b);
  if (step === Step.DIVIDE) return f64x2.div(a, b);
  if (step === Step.LESS) return i64x2.shr_u(v128.andnot(f64x2.eq(a, a), f64x2.ge(a, b)), 63);
  if (step === Step.EQUAL) {
    return i64x2.shr_u(v128.or(f64x2.eq(a, b), v128.and(f64x2.ne(a, a), f64x2.ne(b, b))), 63);
  }
  if (step === Step.ABS) return f64x2.abs(a);
  if (step === Step.SQRT) return f64x2.sqrt(a);
  if (step === Step.FLOOR) return f64x2.floor(a);
  if (step === Step.CEIL) return f64x2.ceil(a);
  if (step === Step.TO_FLOAT) return f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(a));
  // Halves round away from zero. Adding exactly 0.5 would also round up the double below a half.
  const half = v128.or(v128.and(a, f64x2.splat(-0.0)), f64x2.splat(0.49999999999999994));
  return f64x2.trunc(f64x2.add(a, half));
}

/** Each caller gets its own copy, in which the tests of `step` are gone. */
function each(step: Step, left: usize, right: usize, count: i32, out: usize): bool {
  for (let i: usize = 0, size = usize(count) << 3; i < size; i += 16) {
    v128.store(out + i, inline.always(lanesOf(step, v128.load(left + i), v128.load(right + i))));
  }
  return true;
}

// All operations have one signature. They return false if a row that is `live` has no result.

export function addDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.ADD, a, b, count, out));
}

export function subtractDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.SUBTRACT, a, b, count, out));
}

export function multiplyDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.MULTIPLY, a, b, count, out));
}

export function lessDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.LESS, a, b, count, out));
}

export function equalDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.EQUAL, a, b, count, out));
}

export function absDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.ABS, a, b, count, out));
}

export function sqrtDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.SQRT, a, b, count, out));
}

export function floorDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.FLOOR, a, b, count, out));
}

export function ceilDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.CEIL, a, b, count, out));
}

export function roundDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.ROUND, a, b, count, out));
}

export function shortenDoubles(a: usize, b: usize, count: i32, out: usize): bool {
  return inline.always(each(Step.TO_FLOAT, a, b, count, out));
}

export function divideDoubles(a: usize, b: usize, count: i32, out: usize, live: usize): bool {
  for (let row = 0; row < count; row++) {
    if (at<f64>(b, row) === 0 && isSet(live, row)) return false;
  }
  return inline.always(each(Step.DIVIDE, a, b, count, out));
}

function toLongs(a: usize, count: i32, out: usize, live: usize, takesNaN: bool): bool {
  const limit: f64 = 9223372036854775808.0;
  for (let row = 0; row < count; row++) {
    const value = at<f64>(a, row);
    if (abs(value) < limit || value === -limit) put<i64>(out, row, i64(value));
    else if (takesNaN && isNaN(value)) put<i64>(out, row, 0);
    else if (isSet(live, row)) return false;
  }
  return true;
}

export function truncateDoubles(a: usize, _: usize, count: i32, out: usize, live: usize): bool {
  return toLongs(a, count, out, live, false);
}

export function wholeDoubles(a: usize, _: usize, count: i32, out: usize, live: usize): bool {
  return toLongs(a, count, out, live, true);
}
