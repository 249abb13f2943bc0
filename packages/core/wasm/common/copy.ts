// The two moves of every LZ77 format. Both work in whole vectors, and so read and write up to 32
// bytes too many, which the workspace's slack allows.

/** Copies from another block, or from at least 16 bytes back in the same one. */
export function copyBytes(to: usize, from: usize, length: usize): void {
  v128.store(to, v128.load(from));
  for (let done: usize = 16; done < length; done += 32) {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
  }
}

/** Repeats the `distance` (at least one) bytes before `to`, for `length` bytes. */
export function copyMatch(to: usize, distance: usize, length: usize): void {
  if (distance >= 16) inline.always(copyBytes(to, to - distance, length));
  else inline.always(repeatPattern(to, distance, length));
}

function repeatPattern(to: usize, period: usize, length: usize): void {
  // Each lane's number modulo the period: a subtraction that wraps around loses to the minimum.
  let lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(period << 3))));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(period << 2))));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(period << 1))));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(period))));
  const pattern = i8x16.swizzle(v128.load(to - period), lanes);
  const wholePeriods = usize(15 - i8x16.extract_lane_u(lanes, 15));
  const stop = to + length;
  do {
    v128.store(to, pattern);
    to += wholePeriods;
  } while (to < stop);
}
