// Reading and writing the rows of vectors.

export function at<T>(vector: usize, row: i32): T {
  return load<T>(vector + (usize(row) << 3));
}

export function put<T>(vector: usize, row: i32, value: T): void {
  store<T>(vector + (usize(row) << 3), value);
}

/** A row of a list of row numbers, which have four bytes each. */
export function entry(list: usize, index: i32): i32 {
  return load<i32>(list + (usize(index) << 2));
}

export function putEntry(list: usize, index: i32, value: i32): void {
  store<i32>(list + (usize(index) << 2), value);
}

export function isSet(mask: usize, row: i32): bool {
  return mask === 0 || at<i64>(mask, row) !== 0;
}

/** NaN is above every number. */
export function isBelow<T>(a: T, b: T): bool {
  if (a >= b) return false;
  return a === a;
}
