// TS_2DIFF: blocks of a delta count, a bit width, the least delta, a first value and packed deltas.
import { loadI32, loadI64, readBits } from "../bits";

/** The widest field that fits a 32-bit lane wherever in a byte it starts. */
const WIDEST_IN_A_LANE: u32 = 25;

/** The number of values in the blocks that fill `start` to `end`, or -1 if they are malformed. */
export function countDeltas(start: usize, end: usize, valueSize: u32): i32 {
  const headerSize: usize = 8 + 2 * valueSize;
  let count: u64 = 0;
  let at = start;
  while (at < end) {
    if (end - at < headerSize) return -1;
    const deltas = u64(u32(loadI32(at)));
    const width = u32(loadI32(at + 4));
    const bits = deltas * width;
    at += headerSize;
    count += deltas + 1;
    if (width > 8 * valueSize || bits > u64(end - at) * 8) return -1;
    // Bit positions and counts are held in 32 bits.
    if (bits > u64(i32.MAX_VALUE) || count > u64(i32.MAX_VALUE)) return -1;
    at += usize((bits + 7) >> 3);
  }
  return i32(count);
}

/** The bit at which each of four fields starts. */
function fieldStarts(firstBit: u32, width: u32): v128 {
  return i32x4.add(i32x4.splat(firstBit), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width)));
}

/** A swizzle that gives each lane the four big-endian bytes in which its field lies. */
function gatherFor(starts: v128): v128 {
  const firstBytes = i32x4.mul(i32x4.shr_u(starts, 3), i32x4.splat(0x01010101));
  return i32x4.add(firstBytes, i32x4.splat(0x00010203));
}

/** Factors that lift each field to the top of its lane, since lanes cannot shift separately. */
function liftFor(starts: v128): v128 {
  const powersOfTwo = i64x2(0x8040201008040201, 0);
  const exponents = v128.or(v128.and(starts, i32x4.splat(7)), i32x4.splat(0x08080800));
  return i8x16.swizzle(powersOfTwo, exponents);
}

/** Unpacks four fields and returns their running sums. */
function sumFields(at: usize, gather: v128, lift: v128, width: u32): v128 {
  const lifted = i32x4.mul(i8x16.swizzle(v128.load(at), gather), lift);
  const fields = i32x4.shr_u(lifted, 32 - width);
  const pairs = i32x4.add(fields, i64x2.shl(fields, 32));
  // Two shuffles that are one instruction each beat a general one.
  const firstPair = i32x4.shuffle(pairs, pairs, 1, 1, 1, 1);
  return i32x4.add(pairs, i64x2.shuffle(i64x2.splat(0), firstPair, 0, 2));
}

function lastLane(lanes: v128): v128 {
  return i32x4.shuffle(lanes, lanes, 3, 3, 3, 3);
}

/** The values that follow `first` if every delta is `delta`, as many as fit a vector. */
function lineAfter<T>(first: T, delta: T): v128 {
  if (sizeof<T>() === 8) return i64x2(i64(first + delta), i64(first + 2 * delta));
  const ramp = i32x4.mul(i32x4.splat(i32(delta)), i32x4(1, 2, 3, 4));
  return i32x4.add(i32x4.splat(i32(first)), ramp);
}

/** A block without fields, as regular times give. Writes up to 32 bytes too many. */
function addConstant<T>(delta: T, first: T, out: usize, stop: usize): void {
  const step = v128.splat<T>(delta * (16 / <T>sizeof<T>()));
  let line = inline.always(lineAfter<T>(first, delta));
  do {
    v128.store(out, line);
    line = v128.add<T>(line, step);
    v128.store(out, line, 16);
    line = v128.add<T>(line, step);
    out += 32;
  } while (out < stop);
}

/** Eight values a step, which take exactly `width` bytes. Writes up to eight values too many. */
function addNarrow<T>(at: usize, width: u32, least: T, first: T, out: usize, stop: usize): void {
  const frontStarts = fieldStarts(0, width);
  const backStarts = fieldStarts((4 * width) & 7, width);
  const frontGather = gatherFor(frontStarts);
  const backGather = gatherFor(backStarts);
  const frontLift = liftFor(frontStarts);
  const backLift = liftFor(backStarts);

  // `line` holds what the next values would be if all their fields were zero.
  const step = v128.splat<T>(least * (16 / <T>sizeof<T>()));
  let line = inline.always(lineAfter<T>(first, least));

  // V8 would move the set-up above into a loop that may run no times.
  do {
    const front = inline.always(sumFields(at, frontGather, frontLift, width));
    const backAlone = inline.always(sumFields(at + (width >> 1), backGather, backLift, width));
    const back = i32x4.add(backAlone, lastLane(front));
    if (sizeof<T>() === 4) {
      v128.store(out, i32x4.add(line, front));
      line = i32x4.add(line, step);
      v128.store(out, i32x4.add(line, back), 16);
      line = i32x4.add(line, i32x4.add(step, lastLane(back)));
    } else {
      v128.store(out, i64x2.add(line, i64x2.extend_low_i32x4_u(front)));
      line = i64x2.add(line, step);
      v128.store(out, i64x2.add(line, i64x2.extend_high_i32x4_u(front)), 16);
      line = i64x2.add(line, step);
      v128.store(out, i64x2.add(line, i64x2.extend_low_i32x4_u(back)), 32);
      line = i64x2.add(line, step);
      v128.store(out, i64x2.add(line, i64x2.extend_high_i32x4_u(back)), 48);
      line = i64x2.add(line, i64x2.add(step, i64x2.shr_u(lastLane(back), 32)));
    }
    out += 8 * sizeof<T>();
    at += width;
  } while (out < stop);
}

function addWide<T>(at: usize, width: u32, least: T, first: T, out: usize, stop: usize): void {
  let value = first;
  for (let position: u32 = 0; out < stop; out += sizeof<T>(), position += width) {
    value += least + <T>inline.always(readBits(at, position, width));
    store<T>(out, value);
  }
}

function loadValue<T>(at: usize): T {
  return sizeof<T>() === 4 ? <T>loadI32(at) : <T>loadI64(at);
}

function decodeDeltas<T>(at: usize, end: usize, out: usize): void {
  while (at < end) {
    const deltas = u32(loadI32(at));
    const width = u32(loadI32(at + 4));
    const least = loadValue<T>(at + 8);
    const first = loadValue<T>(at + 8 + sizeof<T>());
    at += 8 + 2 * sizeof<T>();
    store<T>(out, first);
    out += sizeof<T>();

    const stop = out + deltas * sizeof<T>();
    if (width === 0) addConstant<T>(least, first, out, stop);
    else if (width <= WIDEST_IN_A_LANE) addNarrow<T>(at, width, least, first, out, stop);
    else addWide<T>(at, width, least, first, out, stop);
    at += (deltas * width + 7) >> 3;
    out = stop;
  }
}

/** The blocks must have passed `countDeltas`. */
export function decodeDeltas32(start: usize, end: usize, out: usize): void {
  decodeDeltas<i32>(start, end, out);
}

/** The blocks must have passed `countDeltas`. */
export function decodeDeltas64(start: usize, end: usize, out: usize): void {
  decodeDeltas<i64>(start, end, out);
}
