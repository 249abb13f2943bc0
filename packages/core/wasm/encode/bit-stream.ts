// Big-endian output. A kernel keeps a stream in two locals: `recent`, its last 64 bits, and
// `position`, the bit address of its end. It shifts new bits into one, adds their number to the
// other, and calls `storeBits`. So no step has to ask whether a word is full.

/** The most bits that can be added between two calls of `storeBits`. */
export const WIDEST_STEP: u64 = 57;

/** WebAssembly has a byte swap only for vectors. */
export function storeI64(address: usize, value: u64): void {
  const backwards = i8x16(7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0);
  v128.store_lane<u64>(address, i8x16.swizzle(i64x2.splat(value), backwards), 0);
}

export function storeValue<T>(address: usize, value: T): void {
  if (sizeof<T>() === 8) inline.always(storeI64(address, u64(value)));
  else store<u32>(address, bswap<u32>(u32(value)));
}

/** What `recent` starts as. The first steps store the bytes before a stream again, unchanged. */
export function bitsBefore(address: usize): u64 {
  return bswap<u64>(load<u64>(address - 8));
}

export function byteAfter(position: u64): usize {
  return usize((position + 7) >> 3);
}

export function storeBits(recent: u64, position: u64): void {
  inline.always(storeI64(byteAfter(position) - 8, recent << (-position & 7)));
}

export function widthOf(value: u64): u64 {
  return 64 - clz<u64>(value);
}

/** Packs each value less `least` into `width` bits, and returns the address after them. */
export function pack<T>(at: usize, count: u32, least: T, width: u64, out: usize): usize {
  let recent = bitsBefore(out);
  let position = u64(out) << 3;
  for (const stop = at + count * sizeof<T>(); at < stop; at += sizeof<T>()) {
    const field = u64(<T>(load<T>(at) - least));
    if (sizeof<T>() === 8 && width > WIDEST_STEP) {
      inline.always(storeBits((recent << (width - 32)) | (field >> 32), position + width - 32));
      recent = ((recent << 1) << (width - 1)) | field;
    } else {
      recent = (recent << width) | field;
    }
    position += width;
    inline.always(storeBits(recent, position));
  }
  return byteAfter(position);
}
