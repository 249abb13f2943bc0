// Apache's readers stop at the first value that looks like the end of a GORILLA or CHIMP stream.

function marksIn<T>(lanes: v128): v128 {
  if (isFloat<T>()) return v128.ne<T>(lanes, lanes);
  return v128.eq<T>(lanes, sizeof<T>() === 4 ? i32x4.splat(1 << 31) : i64x2.splat(i64.MIN_VALUE));
}

function hasMark<T>(at: usize, count: u32): bool {
  const stop = at + count * sizeof<T>();
  let found = i32x4.splat(0);
  for (; at + 32 <= stop; at += 32) {
    found = v128.or(found, v128.or(marksIn<T>(v128.load(at)), marksIn<T>(v128.load(at, 16))));
  }
  for (; at < stop; at += sizeof<T>()) found = v128.or(found, marksIn<T>(v128.load_splat<T>(at)));
  return v128.any_true(found);
}

export function hasLeast32(values: usize, count: u32): bool {
  return hasMark<i32>(values, count);
}

export function hasLeast64(values: usize, count: u32): bool {
  return hasMark<i64>(values, count);
}

export function hasNaN32(values: usize, count: u32): bool {
  return hasMark<f32>(values, count);
}

export function hasNaN64(values: usize, count: u32): bool {
  return hasMark<f64>(values, count);
}
