// Floats in RLE and TS_2DIFF are stored as integers. These turn them back, in place.

function isSet(bitmap: usize, index: u32): bool {
  return ((load<u8>(bitmap + (index >> 3)) >> u8(index & 7)) & 1) !== 0;
}

/**
 * Divides by `scale`. A value that is clear in the bitmap `scaled` is a whole number, and one that
 * is set in `raw` is a float already. The address of an absent bitmap is 0.
 */
function unscale<Whole, Real>(at: usize, count: u32, scale: f64, scaled: usize, raw: usize): void {
  for (let index: u32 = 0; index < count; index++, at += sizeof<Whole>()) {
    if (raw && isSet(raw, index)) continue;
    const whole = f64(load<Whole>(at));
    store<Real>(at, <Real>(!scaled || isSet(scaled, index) ? whole / scale : whole));
  }
}

export function unscale32(at: usize, count: u32, scale: f64, scaled: usize, raw: usize): void {
  unscale<i32, f32>(at, count, scale, scaled, raw);
}

export function unscale64(at: usize, count: u32, scale: f64, scaled: usize, raw: usize): void {
  unscale<i64, f64>(at, count, scale, scaled, raw);
}
