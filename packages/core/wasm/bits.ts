// Big-endian reads, shared by the kernels. They look up to 9 bytes past the place asked for,
// which the workspace's slack allows.

export function loadI32(address: usize): i32 {
  return bswap<i32>(load<i32>(address));
}

export function loadI64(address: usize): i64 {
  return bswap<i64>(load<i64>(address));
}

/** At least 57 bits from bit `position` of the stream at `base`, aligned to the top. */
export function peek(base: usize, position: u32): u64 {
  return bswap<u64>(load<u64>(base + (position >> 3))) << (position & 7);
}

/** The `width` bits (0 to 64) at bit `position` of the stream at `base`. */
export function readBits(base: usize, position: u32, width: u32): u64 {
  if (width === 0) return 0;
  const ninth = u64(load<u8>(base + (position >> 3), 8));
  const window = peek(base, position) | (ninth >> (8 - (position & 7)));
  return window >> (64 - width);
}
