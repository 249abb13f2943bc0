// PLAIN values of a fixed width. The caller has checked that the input holds `count` of them.

/** Returns whether every byte was 0 or 1. */
export function decodeBooleans(start: usize, count: u32, out: usize): bool {
  let seen: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const byte = load<u8>(start + index);
    seen |= byte;
    store<u8>(out + index, byte);
  }
  return seen <= 1;
}

function reorder(start: usize, size: usize, order: v128, out: usize): void {
  let done: usize = 0;
  do {
    v128.store(out + done, i8x16.swizzle(v128.load(start + done), order));
    done += 16;
  } while (done < size);
}

export function decodeFixed32(start: usize, count: u32, out: usize): void {
  reorder(start, count * 4, i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12), out);
}

export function decodeFixed64(start: usize, count: u32, out: usize): void {
  reorder(start, count * 8, i8x16(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8), out);
}
