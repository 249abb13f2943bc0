// TS_2DIFF: blocks of a delta count, a bit width, the least delta, a first value and packed deltas.
// All sums wrap around, as they do in every reader.
import {
  bitsBefore,
  byteAfter,
  pack,
  storeBits,
  storeValue,
  WIDEST_STEP,
  widthOf,
} from "./bit-stream";

/** The deltas in a full block. Apache's writers use the same number. */
const BLOCK: u32 = 128;

const DELTAS = memory.data(BLOCK * 8, 16);

function writeHeader<T>(deltas: u32, width: u64, least: T, first: T, out: usize): usize {
  inline.always(storeValue<u64>(out, (u64(deltas) << 32) | width));
  inline.always(storeValue<T>(out + 8, least));
  inline.always(storeValue<T>(out + 8 + sizeof<T>(), first));
  return out + 8 + 2 * sizeof<T>();
}

function writeAnyBlock<Signed, T>(at: usize, deltas: u32, out: usize): usize {
  let least: Signed = 0;
  let greatest: Signed = 0;
  for (let offset: usize = 0; offset < deltas * sizeof<T>(); offset += sizeof<T>()) {
    const delta = load<Signed>(at + offset, sizeof<T>()) - load<Signed>(at + offset);
    store<Signed>(DELTAS + offset, delta);
    least = offset ? min(least, delta) : delta;
    greatest = offset ? max(greatest, delta) : delta;
  }
  const width = widthOf(u64(<T>(greatest - least)));
  out = writeHeader<T>(deltas, width, <T>least, load<T>(at), out);
  return pack<T>(DELTAS, deltas, <T>least, width, out);
}

function leastLane(lanes: v128): i32 {
  const pairs = i32x4.min_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return min(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}

/** Packs a full block of 32-bit deltas, four or two at a time. */
function packNarrow(least: i32, width: u64, out: usize): usize {
  if (width === 0) return out;
  if (2 * width > WIDEST_STEP) return pack<u32>(DELTAS, BLOCK, least, width, out);

  const floor = i32x4.splat(least);
  const factor = i32x4.splat(1 << i32(width));
  const pairWidth = 2 * width;
  let recent = bitsBefore(out);
  let position = u64(out) << 3;
  let at = DELTAS;
  do {
    const fields = i32x4.sub(v128.load(at), floor);
    const fronts = i64x2.extmul_low_i32x4_u(i32x4.shuffle(fields, fields, 0, 2, 0, 2), factor);
    const pairs = v128.or(fronts, i64x2.shr_u(fields, 32));
    recent = (recent << pairWidth) | i64x2.extract_lane(pairs, 0);
    if (2 * pairWidth > WIDEST_STEP) inline.always(storeBits(recent, position + pairWidth));
    recent = (recent << pairWidth) | i64x2.extract_lane(pairs, 1);
    position += 2 * pairWidth;
    inline.always(storeBits(recent, position));
    at += 16;
  } while (at < DELTAS + 4 * BLOCK);
  return byteAfter(position);
}

/** Works in 32-bit lanes, which hold each delta less `guess`, unless one does not fit them. */
function writeFullBlock<Signed, T>(first: usize, out: usize): usize {
  const guess: T = sizeof<T>() === 8 ? load<T>(first, 8) - load<T>(first) : 0;
  const guesses = v128.splat<T>(guess);
  let lows = i32x4.splat(i32.MAX_VALUE);
  let highs = i32x4.splat(i32.MIN_VALUE);
  let overflow = i32x4.splat(0);
  let at = first;
  let to = DELTAS;
  do {
    let deltas = v128.sub<T>(v128.load(at, sizeof<T>()), v128.load(at));
    if (sizeof<T>() === 8) {
      const front = i64x2.sub(deltas, guesses);
      const back = i64x2.sub(i64x2.sub(v128.load(at, 24), v128.load(at, 16)), guesses);
      const upperHalves = i32x4.shuffle(front, back, 1, 3, 5, 7);
      deltas = i32x4.shuffle(front, back, 0, 2, 4, 6);
      overflow = v128.or(overflow, v128.xor(upperHalves, i32x4.shr_s(deltas, 31)));
    }
    lows = i32x4.min_s(lows, deltas);
    highs = i32x4.max_s(highs, deltas);
    v128.store(to, deltas);
    at += 4 * sizeof<T>();
    to += 16;
  } while (to < DELTAS + 4 * BLOCK);
  if (v128.any_true(overflow)) return writeAnyBlock<Signed, T>(first, BLOCK, out);

  const least = leastLane(lows);
  const greatest = ~leastLane(v128.not(highs));
  const width = widthOf(u32(greatest - least));
  out = writeHeader<T>(BLOCK, width, guess + <T>(<Signed>least), load<T>(first), out);
  return packNarrow(least, width, out);
}

function encodeDeltas<Signed, T>(at: usize, left: u32, out: usize): usize {
  for (; left > BLOCK; left -= BLOCK + 1, at += (BLOCK + 1) * sizeof<T>()) {
    out = writeFullBlock<Signed, T>(at, out);
  }
  return left > 0 ? writeAnyBlock<Signed, T>(at, left - 1, out) : out;
}

export function encodeDeltas32(values: usize, count: u32, out: usize): usize {
  return encodeDeltas<i32, u32>(values, count, out);
}

export function encodeDeltas64(values: usize, count: u32, out: usize): usize {
  return encodeDeltas<i64, u64>(values, count, out);
}
