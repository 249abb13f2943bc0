/** Whether the `length` (at least one) bytes at `run` occur between `start` and `end`. */
export function holdsRun(start: usize, end: usize, run: usize, length: usize): bool {
  const first = v128.load8_splat(run);
  const last = v128.load8_splat(run + length - 1);
  // Sibling names share their first bytes, and often their last, so the middle is tested too.
  const inner = (2 * length) / 3;
  const middle = v128.load8_splat(run + inner);
  for (let at = start; at + length <= end; at += 16) {
    const ends = v128.and(
      i8x16.eq(v128.load(at), first),
      i8x16.eq(v128.load(at + length - 1), last),
    );
    let places = i8x16.bitmask(v128.and(ends, i8x16.eq(v128.load(at + inner), middle)));
    for (; places !== 0; places &= places - 1) {
      const place = at + ctz(places);
      if (place + length <= end && areEqual(place, run, length)) return true;
    }
  }
  return false;
}

function areEqual(left: usize, right: usize, length: usize): bool {
  for (let i: usize = 0; i < length; i++) {
    if (load<u8>(left + i) !== load<u8>(right + i)) return false;
  }
  return true;
}
