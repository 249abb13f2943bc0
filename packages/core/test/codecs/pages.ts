// Values for the encoders, laid out as in the workspace.
import fc from "fast-check";
import { type DataType, widthOf } from "../../src/base/types.js";

export interface Page {
  readonly bytes: Buffer;
  readonly count: number;
}

/** Around the sizes of RLE's groups and runs, GORILLA's stretches and TS_2DIFF's blocks. */
const EDGES = [1, 2, 7, 8, 9, 16, 128, 129, 130, 257, 258, 259, 504, 505, 1033];
const counts = fc.oneof(fc.constantFrom(...EDGES), fc.integer({ min: 1, max: 700 }));

/** The top 32 bits of extreme integers, infinities and NaNs. */
const EXTREMES = [0, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff, 0x7fc0_0000, 0x7ff8_0000, 0xfff0_0000];

/** A whole page from one seed is far quicker than an arbitrary for each value. */
export function randomFrom(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export function layOutTexts(texts: readonly Buffer[]): Page {
  const offsets = new Int32Array(texts.length + 1);
  texts.forEach((text, row) => (offsets[row + 1] = offsets[row] + text.length));
  return { bytes: Buffer.concat([Buffer.from(offsets.buffer), ...texts]), count: texts.length };
}

function numbers(width: number, count: number, seed: number): Page {
  const random = randomFrom(seed);
  const bits = width === 1 ? 1 : 8 * width;
  const word = () => (BigInt(random(2 ** 32)) << 32n) | BigInt(random(2 ** 32));
  const noiseBits = random(bits + 1);
  const shift = BigInt(random(2) * random(bits - noiseBits + 1));
  const noise = () => BigInt.asUintN(noiseBits, word()) << shift;
  const slope = word() >> BigInt(random(64));
  const values = [word()];
  const shapes = [
    noise,
    word,
    (last: bigint) => last + slope + noise(),
    (last: bigint) => last ^ noise(),
    (last: bigint) => (random(12) ? last : noise()),
    (last: bigint) => (random(200) ? last : word()),
    () => (random(3) ? values[random(values.length)] ^ (noise() << 16n) : word()),
    () => (random(3) ? values[random(values.length)] : word()),
    () => (BigInt(EXTREMES[random(EXTREMES.length)]) << BigInt(8 * width - 32)) - BigInt(random(2)),
  ];
  const next = shapes[random(shapes.length)];
  values[0] = next(values[0]);
  while (values.length < count) values.push(BigInt.asUintN(64, next(values[values.length - 1])));

  if (width === 8) return { bytes: Buffer.from(BigUint64Array.from(values).buffer), count };
  const narrow = values.map((value) => Number(BigInt.asUintN(bits, value)));
  return { bytes: Buffer.from(width === 1 ? narrow : Uint32Array.from(narrow).buffer), count };
}

function texts(count: number, seed: number): Page {
  const random = randomFrom(seed);
  const longest = [1, 3, 20, 70][random(4)];
  const letters = [2, 256][random(2)];
  const pool = Array.from({ length: 1 + random(count) }, () =>
    Buffer.from(Array.from({ length: random(longest) }, () => random(letters))),
  );
  const rows = Array.from({ length: count }, () => pool[random(pool.length)]);
  if (random(5) === 0) rows[random(count)] = Buffer.alloc(9000, "long");
  return layOutTexts(rows);
}

export function pagesOf(type: DataType): fc.Arbitrary<Page> {
  const width = widthOf(type);
  const seeds = fc.noBias(fc.nat());
  return fc
    .tuple(counts, seeds)
    .map(([count, seed]) => (width === 0 ? texts(count, seed) : numbers(width, count, seed)));
}
