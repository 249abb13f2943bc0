// The totals of a column's rows. `valid` is 0 if none is null. Each returns the count of values,
// and writes the least, the greatest and then two sums to `out`, eight bytes apart.

/** The sums are of the values' low and high 32 bits, which cannot overflow. */
function integerTotals<T>(values: usize, valid: usize, rows: i32, out: usize): i32 {
  let count = 0;
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  let lows: i64 = 0;
  let highs: i64 = 0;
  for (let row = 0; row < rows; row++) {
    if (valid && !load<u8>(valid + row)) continue;
    const value = i64(load<T>(values + row * sizeof<T>()));
    least = min(least, value);
    greatest = max(greatest, value);
    lows += value & 0xffffffff;
    highs += value >> 32;
    count++;
  }
  store<i64>(out, least);
  store<i64>(out, greatest, 8);
  store<i64>(out, lows, 16);
  store<i64>(out, highs, 24);
  return count;
}

/** The first sum goes on from what `out` holds. NaN is above all numbers, as in Spark. */
function realTotals<T>(values: usize, valid: usize, rows: i32, out: usize): i32 {
  let count = 0;
  let numbers = 0;
  let least: f64 = Infinity;
  let greatest: f64 = -Infinity;
  let sum = load<f64>(out, 16);
  for (let row = 0; row < rows; row++) {
    if (valid && !load<u8>(valid + row)) continue;
    const value = f64(load<T>(values + row * sizeof<T>()));
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    sum += value;
    numbers += i32(value === value);
    count++;
  }
  store<f64>(out, numbers > 0 ? least : NaN);
  store<f64>(out, numbers < count ? NaN : greatest, 8);
  store<f64>(out, sum, 16);
  return count;
}

export function totalsOfIntegers(
  values: usize,
  width: i32,
  valid: usize,
  rows: i32,
  out: usize,
): i32 {
  if (width === 8) return integerTotals<i64>(values, valid, rows, out);
  return integerTotals<i32>(values, valid, rows, out);
}

export function totalsOfReals(values: usize, width: i32, valid: usize, rows: i32, out: usize): i32 {
  if (width === 8) return realTotals<f64>(values, valid, rows, out);
  return realTotals<f32>(values, valid, rows, out);
}
