// GORILLA: a first value, then for each value 0 (a repeat), 10 (an XOR in the current window of
// bits) or 11 (a new window, then an XOR).
//
// WebAssembly has no byte swap, so the stream is first mirrored into one long little-endian
// number, and read from its top downwards. Positions are bit addresses in memory.

/** Bytes kept free below the mirrored stream: more than one value can overrun it by. */
const MARGIN: usize = 32;

/** The widest XOR that one load holds together with the next value's two control bits. */
const WIDEST_IN_ONE_LOAD: i64 = 55;

function mirror(start: usize, end: usize, top: usize): void {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    top -= 16;
    // prettier-ignore
    v128.store(top, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
  }
}

/** At least 57 bits, from `position` upwards. */
function bitsAt(position: i64): u64 {
  return load<u64>(usize(position >> 3)) >> (position & 7);
}

/** Returns whether exactly `count` values fill the stream. The end mark counts as a value. */
function decodeGorilla<T>(start: usize, end: usize, count: u32, scratch: usize, out: usize): bool {
  const valueBits = i64(8 * sizeof<T>());
  const fieldBits: i64 = sizeof<T>() === 4 ? 5 : 6;
  const top = scratch + MARGIN + (end - start);
  mirror(start, end, top);

  // `position` is that of the next two control bits, which `control` holds at its bottom.
  const lowest = i64(scratch + MARGIN) * 8 - 2;
  const stop = out + count * sizeof<T>();
  let position = i64(top) * 8 - valueBits - 2;
  let control = u32(bitsAt(position));
  let value = load<T>(top - sizeof<T>());
  let stride: i64 = 0;
  let trailing: i64 = 0;
  let mask: u64 = 0;
  store<T>(out, value);
  out += sizeof<T>();

  // Until the first window is set, only repeats can come.
  while (out < stop && position >= lowest && (control & 2) === 0) {
    store<T>(out, value);
    out += sizeof<T>();
    control = u32(bitsAt(--position));
  }
  if (out < stop && (control & 3) !== 3) return false;

  while (out < stop && position >= lowest) {
    position -= 2 * fieldBits;
    const fields = i64(bitsAt(position));
    const length = (fields & (valueBits - 1)) + 1;
    trailing = valueBits - length - ((fields >> fieldBits) & (valueBits - 1));
    if (trailing < 0) return false;
    mask = (u64.MAX_VALUE >> (64 - length)) << trailing;
    stride = length + 2;

    // New windows are rare, but repeats come at random. So this loop does not branch on them: it
    // loads what follows in both cases, without waiting for the control bits, and then picks.
    do {
      const afterChange = position - stride;
      const afterRepeat = position - 1;
      const changeBits = bitsAt(afterChange);
      const repeatBits = bitsAt(afterRepeat);
      let xor = changeBits >> 2;
      if (sizeof<T>() === 8 && stride > WIDEST_IN_ONE_LOAD + 2) {
        xor |= (load<u64>(usize(afterChange >> 3), 2) >> (afterChange & 7)) << 14;
      }
      const changed = control & 2;
      value = select<T>(value ^ <T>((xor << trailing) & mask), value, changed);
      position = select<i64>(afterChange, afterRepeat, changed);
      control = select<u32>(u32(changeBits), u32(repeatBits), changed);
      store<T>(out, value);
      out += sizeof<T>();
    } while ((control & 3) !== 3 && out < stop && position >= lowest);
  }
  // Writers pad with one to eight bits.
  return out === stop && position >= lowest && position - lowest <= 8;
}

/** `scratch` needs 32 bytes more than the stream. */
export function decodeGorilla32(
  start: usize,
  end: usize,
  count: u32,
  scratch: usize,
  out: usize,
): bool {
  return decodeGorilla<u32>(start, end, count, scratch, out);
}

/** `scratch` needs 32 bytes more than the stream. */
export function decodeGorilla64(
  start: usize,
  end: usize,
  count: u32,
  scratch: usize,
  out: usize,
): bool {
  return decodeGorilla<u64>(start, end, count, scratch, out);
}
