// The output of one GORILLA or CHIMP call. A hot loop takes it into locals, and hands it back.
import { bitsBefore, storeBits } from "./bit-stream";

export let streamRecent: u64 = 0;
export let streamPosition: u64 = 0;

export function moveTo(recent: u64, position: u64): void {
  streamRecent = recent;
  streamPosition = position;
}

export function begin(out: usize): void {
  moveTo(bitsBefore(out), u64(out) << 3);
}

/** Adds up to `WIDEST_STEP` bits. */
export function put(bits: u64, width: u64): void {
  moveTo((streamRecent << width) | bits, streamPosition + width);
  inline.always(storeBits(streamRecent, streamPosition));
}

/** Adds up to 64 bits. */
export function putWide(bits: u64, width: u64): void {
  if (width > 32) inline.always(put(bits >> 32, width - 32));
  inline.always(put(u32(bits), min<u64>(width, 32)));
}

/** Pads with one to eight bits, since Java fetches the next byte as soon as it has used one up. */
export function finish(): usize {
  put(0, 8 - (streamPosition & 7));
  return usize(streamPosition >> 3);
}
