// Tables with the values and the layouts on which a shortcut is most likely to go wrong.

import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type ReadOptions, type WriteOptions, writeTsFile } from "@tsfile-js/core";
import * as arrow from "apache-arrow";
import { Dice } from "./dice.js";

export interface Sample {
  readonly name: string;
  readonly source: unknown;
  readonly options?: ReadOptions;
}

interface Shape {
  /** Of each device. */
  readonly rows?: number;
  readonly start?: string;
  /** The milliseconds between rows. */
  readonly step?: number;
  readonly ticksPerMs?: bigint;
  /** Stores `state` as a long and `ratio` as a double. */
  readonly isWidened?: boolean;
  readonly isTree?: boolean;
}

const DEVICES = [
  ["north", "a"],
  ["north", "b"],
  ["south", "a"],
];
const ODD_DOUBLES = [NaN, Infinity, -Infinity, -0, 0, 0.5, -0.5, 2.5, -1.5, 1, 3e9, null];
const ODD_INTS = [2 ** 31 - 1, -(2 ** 31), 0, -1, 1, 46_341, null];
const ODD_LONGS = [2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n, 2n ** 53n + 1n, 0n, -1n, 7n, null];

function tableOf(dice: Dice, shape: Shape): arrow.Table {
  const { rows = 70, start = "1969-12-31T12:00Z", step = 1_234_567, ticksPerMs = 1n } = shape;
  const column = (type: arrow.DataType, valueAt: (row: number, device: number) => unknown) => {
    const values = DEVICES.flatMap((_, device) =>
      Array.from({ length: rows }, (_, row) => valueAt(row, device)),
    );
    return arrow.vectorFromArray(values, type);
  };
  const orNull = <Value>(count: number, value: Value) => (dice.oneIn(count) ? null : value);
  const double = new arrow.Float64();
  // The first device has no odd values, so that not every query fails or gives NaN.
  const isOdd = (row: number, device: number) => device > 0 && row > rows / 2 && dice.oneIn(3);
  const labels = shape.isTree
    ? { device_name: column(new arrow.Utf8(), (_, device) => `root.${DEVICES[device].join(".")}`) }
    : {
        site: column(new arrow.Utf8(), (_, device) => (device < 2 ? DEVICES[device][0] : null)),
        unit: column(new arrow.Utf8(), (_, device) => DEVICES[device][1]),
      };
  return new arrow.Table({
    time: column(new arrow.Int64(), (row, device) => {
      return BigInt(Date.parse(start) + (row + 3 * device) * step) * ticksPerMs;
    }),
    ...labels,
    level: column(double, (row) => Math.round(1000 * Math.sin(row / 900) + dice.below(50)) / 7),
    far: column(double, () => orNull(9, 1e9 + dice.below(1000) / 10)),
    steady: column(double, (_, device) => (device < 2 ? 0.1 : 1e9 + 0.1)),
    odd: column(double, (row, device) => (isOdd(row, device) ? dice.pick(ODD_DOUBLES) : row + 1)),
    ratio: column(shape.isWidened ? double : new arrow.Float32(), () => dice.below(40) / 3 - 4),
    state: shape.isWidened
      ? column(new arrow.Int64(), () => BigInt(dice.below(4)))
      : column(new arrow.Int32(), (_, device) => orNull(8, dice.below(4) + 1 - device)),
    edge: column(new arrow.Int32(), (row, device) =>
      isOdd(row, device) ? dice.pick(ODD_INTS) : 5,
    ),
    big: column(new arrow.Int64(), (row, device) => {
      return isOdd(row, device) ? dice.pick(ODD_LONGS) : BigInt(row + 1);
    }),
    sparse: column(double, (row, device) => (device !== 1 && row % 23 === 7 ? row / 4 : null)),
    flag: column(new arrow.Bool(), () => orNull(5, dice.oneIn(2))),
    note: column(new arrow.Utf8(), () => dice.pick(["", "on", "off", null])),
  });
}

export async function writeSamples(folder: string, seed: number): Promise<Sample[]> {
  const dice = new Dice(seed);
  async function write(name: string, shape: Shape, options: WriteOptions = {}): Promise<string> {
    const path = join(folder, `${name}.tsfile`);
    const mapping: WriteOptions = shape.isTree
      ? { form: "narrow" }
      : { table: "t", tags: ["site", "unit"] };
    mkdirSync(dirname(path), { recursive: true });
    await writeTsFile(tableOf(dice, shape), path, { ...mapping, ...options, onWarning() {} });
    return path;
  }

  const small = await write("small", {}, { compression: "UNCOMPRESSED" });
  // Clocks went back in Europe and on Lord Howe Island, and Liberia left its offset of 44.5 minutes.
  const autumn = { start: "2024-10-26T20:00Z", step: 1500, rows: 21_000 };
  const spring = { start: "2024-04-06T12:00Z", step: 300_000 };
  const liberia = { start: "1972-01-07T00:10Z", step: 45_000 };
  const paged = await write("paged", autumn);
  const pagedTree = await write(
    "paged-tree",
    { start: "1969-12-31T23:59Z", step: 7, rows: 12_000, isTree: true },
    { aligned: false, compression: "SNAPPY" },
  );
  const plain = await write("plain", { ...liberia, isTree: true }, { aligned: false, version: 3 });
  const aligned = await write("aligned", { isTree: true }, { aligned: true, compression: "ZSTD" });
  const rounded = await write("rounded", spring, {
    encodings: { DOUBLE: "TS_2DIFF", FLOAT: "RLE" },
  });
  const micros = await write("micros", { ...spring, ticksPerMs: 1000n }, { compression: "GZIP" });
  const nanos = await write("nanos", { ticksPerMs: 1_000_000n });

  await write("overlap/1", { start: "1969-12-31T18:00Z", step: 600_000 });
  await write("overlap/2", { step: 900_000 });
  await write("days/day=1/part", { start: "1937-06-30T12:00Z" });
  await write("days/day=2/part", { start: "1937-07-02T12:00Z", isWidened: true });
  await write("days/day=3/part", { start: "1937-06-28T12:00Z" });
  const deleted = await write("deleted", { isTree: true }, { aligned: false });
  const end = statSync(deleted).size;
  writeFileSync(
    `${deleted}.mods`,
    `DELETION,root.north.a.level,${end},-9000000,9000000\nDELETION,root.south.a.*,${end},0,90000000\n`,
  );

  const narrow = { form: "narrow" } as const;
  return [
    { name: "a small table", source: small },
    { name: "timestamps", source: small, options: { timeAs: "timestamp" } },
    { name: "many pages", source: paged },
    { name: "many plain pages", source: pagedTree, options: narrow },
    { name: "plain series", source: plain, options: narrow },
    { name: "wide plain series", source: plain },
    { name: "wide aligned series", source: aligned },
    { name: "path levels", source: aligned, options: { deltaObjectName: "root.site.unit" } },
    { name: "rounded values", source: rounded },
    { name: "microseconds", source: micros, options: { timeAs: "timestamp", timePrecision: "us" } },
    { name: "nanoseconds", source: nanos, options: { timeAs: "timestamp", timePrecision: "ns" } },
    { name: "overlapping files", source: join(folder, "overlap") },
    { name: "merged files", source: join(folder, "overlap"), options: { merge: true } },
    { name: "folders and widened types", source: join(folder, "days") },
    { name: "deletions", source: deleted, options: narrow },
  ];
}
