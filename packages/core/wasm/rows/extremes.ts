// For each bucket of rows, the row of the lowest and that of the highest value, the earliest among
// equals. `valid` is 0 if no row is null. A NaN is neither: it cannot be drawn, and must not
// displace a spike. A bucket without a number gets -1 twice.

function findExtremes<T>(values: usize, valid: usize, ends: usize, count: i32, out: usize): void {
  let row = 0;
  for (let bucket = 0; bucket < count; bucket++) {
    const end = load<i32>(ends + 4 * bucket);
    while (row < end && !inline.always(isNumber<T>(values, valid, row))) row++;
    let lowest = row < end ? row : -1;
    let highest = lowest;
    let least = load<T>(values + row * sizeof<T>());
    let greatest = least;
    for (; row < end; row++) {
      if (valid && !load<u8>(valid + row)) continue;
      const value = load<T>(values + row * sizeof<T>());
      // Noise would mispredict branches.
      lowest = select(row, lowest, value < least);
      highest = select(row, highest, value > greatest);
      least = load<T>(values + lowest * sizeof<T>());
      greatest = load<T>(values + highest * sizeof<T>());
    }
    store<i32>(out + 8 * bucket, lowest);
    store<i32>(out + 8 * bucket, highest, 4);
  }
}

function isNumber<T>(values: usize, valid: usize, row: i32): bool {
  if (valid && !load<u8>(valid + row)) return false;
  const value = load<T>(values + row * sizeof<T>());
  return value === value;
}

export function extremesOfIntegers(
  values: usize,
  width: i32,
  valid: usize,
  ends: usize,
  count: i32,
  out: usize,
): void {
  if (width === 8) findExtremes<i64>(values, valid, ends, count, out);
  else if (width === 4) findExtremes<i32>(values, valid, ends, count, out);
  else findExtremes<u8>(values, valid, ends, count, out);
}

export function extremesOfReals(
  values: usize,
  width: i32,
  valid: usize,
  ends: usize,
  count: i32,
  out: usize,
): void {
  if (width === 8) findExtremes<f64>(values, valid, ends, count, out);
  else findExtremes<f32>(values, valid, ends, count, out);
}
