// What statistics say about values. Each writes the least, the greatest and the sum to `out`,
// eight bytes apart.

function summarize<T, Sum>(at: usize, count: u32, out: usize, least: T, greatest: T): void {
  let sum: Sum = 0;
  for (const stop = at + count * sizeof<T>(); at < stop; at += sizeof<T>()) {
    const value = load<T>(at);
    // A NaN fails both comparisons, so only the sum keeps it.
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    sum += <Sum>value;
  }
  store<T>(out, least);
  store<T>(out, greatest, 8);
  store<Sum>(out, sum, 16);
}

export function summarizeBooleans(values: usize, count: u32, out: usize): void {
  summarize<u8, i64>(values, count, out, 1, 0);
}

export function summarizeInt32(values: usize, count: u32, out: usize): void {
  summarize<i32, i64>(values, count, out, i32.MAX_VALUE, i32.MIN_VALUE);
}

export function summarizeInt64(values: usize, count: u32, out: usize): void {
  summarize<i64, f64>(values, count, out, i64.MAX_VALUE, i64.MIN_VALUE);
}

export function summarizeFloat32(values: usize, count: u32, out: usize): void {
  summarize<f32, f64>(values, count, out, Infinity, -Infinity);
}

export function summarizeFloat64(values: usize, count: u32, out: usize): void {
  summarize<f64, f64>(values, count, out, Infinity, -Infinity);
}
