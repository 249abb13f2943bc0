// Random rows of every type, decided by a seed.

export type Model = "tree" | "aligned" | "table";
export type Cell = null | boolean | number | bigint | string | Date | Uint8Array;

export interface Column {
  readonly name: string;
  readonly category: "TAG" | "FIELD";
  readonly type: DataType;
  readonly encoding: string;
  readonly compressor: string;
}

export interface Row {
  readonly time: bigint;
  readonly cells: readonly Cell[];
}

export interface Tablet {
  /** A device's path, or the table's name. */
  readonly target: string;
  readonly device: string;
  readonly rows: readonly Row[];
}

export interface Dataset {
  readonly model: Model;
  readonly columns: readonly Column[];
  /** The tablets written before each flush. */
  readonly flushes: readonly (readonly Tablet[])[];
}

/** The encodings that both libraries write without loss. */
export const ENCODINGS = {
  BLOB: ["PLAIN"],
  BOOLEAN: ["PLAIN"],
  DATE: ["PLAIN", "TS_2DIFF"],
  DOUBLE: ["CHIMP", "GORILLA", "PLAIN"],
  FLOAT: ["CHIMP", "GORILLA", "PLAIN"],
  INT32: ["CHIMP", "GORILLA", "PLAIN", "RLE", "TS_2DIFF", "ZIGZAG"],
  INT64: ["CHIMP", "GORILLA", "PLAIN", "RLE", "TS_2DIFF", "ZIGZAG"],
  STRING: ["DICTIONARY", "PLAIN"],
  TEXT: ["DICTIONARY", "PLAIN"],
  TIMESTAMP: ["PLAIN", "TS_2DIFF"],
};
export type DataType = keyof typeof ENCODINGS;

const COMPRESSORS = ["UNCOMPRESSED", "SNAPPY", "GZIP", "LZ4", "ZSTD", "LZMA2"];
const WORDS = ["", "ok", "null", "Überdruck", "温度", "🔥", 'a "b"', "two\nlines", "x".repeat(200)];
const ODD_FLOATS = [0, -0, Infinity, -Infinity, 1e-40, 3e38];
const NULL_SHARES = [0, 0, 0.02, 0.5, 0.98, 1];
const DEVICES = ["d0", "d1", "d2", "d3"];
const FLUSHES = 6;
const DAY = 86_400_000;

/** A linear congruential generator, of which only the good upper bits matter here. */
export class Random {
  constructor(private state: number) {}

  fraction(): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return this.state / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** A signed integer of up to 64 bits. */
  integer(bits: number): bigint {
    const wide = (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asIntN(bits, wide >> BigInt(64 - bits));
  }
}

/** @param scale From 0 to 1: how large the values are, which decides the codecs' bit widths. */
function randomValue(random: Random, type: DataType, scale: number): Cell {
  switch (type) {
    case "BOOLEAN":
      return random.fraction() < scale;
    case "INT32":
      return Number(random.integer(1 + Math.floor(scale * 32)));
    case "INT64":
    case "TIMESTAMP":
      return random.integer(1 + Math.floor(scale * 64));
    case "FLOAT":
      return Math.fround(randomFloat(random, scale));
    case "DOUBLE":
      return randomFloat(random, scale);
    case "DATE":
      return new Date((random.below(60_000) - 20_000) * DAY);
    case "BLOB":
      return Uint8Array.from({ length: random.below(12) }, () => random.below(256));
    default:
      return random.pick(WORDS);
  }
}

function randomFloat(random: Random, scale: number): number {
  if (random.below(50) === 0) return random.pick(ODD_FLOATS);
  return (random.fraction() - 0.5) * 10 ** (scale * 12);
}

/** One column's cells in one tablet: with runs, and with anything from no nulls to only nulls. */
export function randomCells(random: Random, type: DataType, length: number): Cell[] {
  const nullShare = random.pick(NULL_SHARES);
  const repeatShare = random.pick([0, 0.5, 0.95]);
  const scale = random.fraction();
  let value = randomValue(random, type, scale);
  return Array.from({ length }, () => {
    if (random.fraction() >= repeatShare) value = randomValue(random, type, scale);
    return random.fraction() < nullShare ? null : value;
  });
}

/** The fields are in the order of their names, which is also how the tree forms list them. */
function randomColumns(random: Random, model: Model): Column[] {
  let turn = random.below(COMPRESSORS.length);
  const fields = (Object.keys(ENCODINGS) as DataType[]).flatMap((type) =>
    ENCODINGS[type].map((encoding): Column => {
      const name = `${type}_${encoding}`.toLowerCase();
      const compressor = COMPRESSORS[turn++ % COMPRESSORS.length];
      return { name, category: "FIELD", type, encoding, compressor };
    }),
  );
  if (model !== "table") return fields;
  const codecs = { encoding: "PLAIN", compressor: "UNCOMPRESSED" };
  return [{ name: "device", category: "TAG", type: "STRING", ...codecs }, ...fields];
}

export function randomDataset(model: Model, seed: number): Dataset {
  const random = new Random(seed);
  const columns = randomColumns(random, model);
  // Negative times, milliseconds, and nanoseconds beyond 2^53; two devices overlap.
  const clocks = [-5_000n, 1_700_000_000_000n, 1_700_000_000_000n, 1_700_000_000_000_000_000n];

  function randomTablet(device: string, index: number): Tablet {
    const length = random.pick([1, 150, 700, 1500]) + random.below(2);
    const step = random.pick([1, 10, 100_000]);
    const cells = columns.map(({ category, type }) =>
      category === "TAG" ? Array<Cell>(length).fill(device) : randomCells(random, type, length),
    );
    const rows = Array.from({ length }, (_, row) => {
      clocks[index] += BigInt(1 + random.below(step));
      return { time: clocks[index], cells: cells.map((column) => column[row]) };
    });
    return { target: model === "table" ? "readings" : `root.plant.${device}`, device, rows };
  }

  const flushes = Array.from({ length: FLUSHES }, () => DEVICES.map(randomTablet));
  return { model, columns, flushes };
}
