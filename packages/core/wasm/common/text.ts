// Text and blobs, which come out as int32 offsets followed by the bytes.
import { loadI32 } from "../bits";
import { copyBytes } from "./copy";
import { readVarint, varintEnd } from "./varint";

/**
 * Reads `count` values that each follow their length: an int32 if `fixedLengths`, else a zigzag
 * varint. Returns the address after the last one, or 0 if the input is malformed.
 */
export function decodeTexts(
  at: usize,
  end: usize,
  count: u32,
  fixedLengths: bool,
  out: usize,
): usize {
  const bytes = out + 4 * (count + 1);
  let size: usize = 0;
  store<u32>(out, 0);
  for (let index: u32 = 0; index < count; index++) {
    let length: u64;
    if (fixedLengths) {
      length = u32(loadI32(at));
      at += 4;
    } else {
      // The rotation moves the sign to the top, which makes a negative length too long.
      length = rotr<u64>(inline.always(readVarint(at)), 1);
      at = inline.always(varintEnd(at));
    }
    if (at > end || length > u64(end - at)) return 0;
    inline.always(copyBytes(bytes + size, at, usize(length)));
    at += usize(length);
    size += usize(length);
    store<u32>(out + 4 * index, size, 4);
  }
  return at;
}

/** The bytes that the dictionary entries at `codes` add up to, or -1 if a code has no entry. */
export function measureEntries(dictionary: usize, entries: u32, codes: usize, count: u32): f64 {
  let size: u64 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const code = load<u32>(codes + 4 * index);
    if (code >= entries) return -1;
    size += load<u32>(dictionary + 4 * code, 4) - load<u32>(dictionary + 4 * code);
  }
  return f64(size);
}

/** The codes must have passed `measureEntries`. */
export function copyEntries(
  dictionary: usize,
  entries: u32,
  codes: usize,
  count: u32,
  out: usize,
): void {
  const entryBytes = dictionary + 4 * (entries + 1);
  const bytes = out + 4 * (count + 1);
  let size: usize = 0;
  store<u32>(out, 0);
  for (let index: u32 = 0; index < count; index++) {
    const entry = dictionary + 4 * load<u32>(codes + 4 * index);
    const offset = load<u32>(entry);
    const length = load<u32>(entry, 4) - offset;
    inline.always(copyBytes(bytes + size, entryBytes + offset, length));
    size += length;
    store<u32>(out + 4 * index, size, 4);
  }
}
