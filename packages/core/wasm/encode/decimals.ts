// Floats in RLE and TS_2DIFF are stored as integers: the value times `scale`, rounded.

/** Returns whether every value fits an integer. A tie rounds upwards, as in Java. */
function scaleAll<Real, Whole>(at: usize, count: u32, out: usize, scale: f64): bool {
  const limit = sizeof<Whole>() === 4 ? -f64(i32.MIN_VALUE) : -f64(i64.MIN_VALUE);
  for (let offset: usize = 0; offset < count * sizeof<Real>(); offset += sizeof<Real>()) {
    const scaled = f64(load<Real>(at + offset)) * scale;
    const below = floor(scaled);
    const rounded = below + f64(scaled - below >= 0.5);
    if (!(abs(rounded) < limit)) return false;
    store<Whole>(out + offset, <Whole>rounded);
  }
  return true;
}

export function scale32(values: usize, count: u32, out: usize, scale: f64): bool {
  return scaleAll<f32, i32>(values, count, out, scale);
}

export function scale64(values: usize, count: u32, out: usize, scale: f64): bool {
  return scaleAll<f64, i64>(values, count, out, scale);
}
