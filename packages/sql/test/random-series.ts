// Series with nulls, gaps, one point and no point, around 1970 and both changes of clocks.

import { join } from "node:path";
import { writeTsFile } from "@tsfile-js/core";
import * as arrow from "apache-arrow";
import { expect } from "vitest";
import { Dice } from "./dice.js";
import { grid, scratchFolder, session } from "./support.js";

export interface Point {
  readonly device: string;
  /** In the sample's unit. */
  readonly time: bigint;
  /** The same time, rounded down. */
  readonly ms: number;
  readonly power: number | null;
  readonly counter: number | null;
  readonly state: number | null;
}

export interface Sample {
  readonly name: string;
  readonly ticksPerMs: bigint;
  /** By device and time. */
  readonly points: readonly Point[];
  /** Makes the sample the view `t`, and runs the check with pushdown on and off. */
  readonly inEachSession: (check: (spark, pushes: boolean) => Promise<void>) => Promise<void>;
}

export const ZONE = "Europe/Berlin";
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

const TICKS_PER_MS = { ms: 1n, us: 1000n, ns: 1_000_000n };
const STARTS = ["1969-12-30T20:00Z", "2025-03-29T12:00Z", "2025-10-25T12:00Z"];

function pointsOf(dice: Dice, ticksPerMs: bigint): Point[] {
  const orNull = (value: number) => (dice.oneIn(4) ? null : value);
  const point = (device: string, ms: number): Point => ({
    device,
    ms,
    time: BigInt(ms) * ticksPerMs + BigInt(dice.oneIn(2) ? 0 : dice.below(Number(ticksPerMs))),
    power: orNull(dice.below(800) / 8 - 10),
    counter: orNull(dice.below(50)),
    state: orNull(dice.below(2)),
  });
  const series = ["a", "b"].flatMap((device) =>
    STARTS.flatMap((start) => {
      let ms = Date.parse(start);
      return Array.from({ length: 70 }, () => {
        ms += dice.pick([1, 10 * MINUTE, 30 * MINUTE, 30 * MINUTE, HOUR, 1 + dice.below(3 * HOUR)]);
        return point(device, ms);
      });
    }),
  );
  const none = [-5, 5].map((ms) => ({ ...point("none", ms), power: null, counter: 1 }));
  return [...series, ...none, { ...point("one", -HOUR), power: 7 }];
}

/** One sample for each unit, and one whose time is read as a timestamp. */
export async function writeSamples(seed: number): Promise<Sample[]> {
  const folder = scratchFolder();
  const dice = new Dice(Number(process.env.TSFILE_TEST_SEED ?? 0) + seed);
  const sessions = [true, false].map((pushes) =>
    session({ config: { "tsfile.pushdown": pushes, "spark.sql.session.timeZone": ZONE } }),
  );
  const kinds = [
    ...(["ms", "us", "ns"] as const).map((timePrecision) => ({ timePrecision })),
    { timePrecision: "ms", timeAs: "timestamp" } as const,
  ];
  const samples: Sample[] = [];
  for (const options of kinds) {
    const name = Object.values(options).join(" ");
    const ticksPerMs = TICKS_PER_MS[options.timePrecision];
    const points = pointsOf(dice, ticksPerMs);
    const column = (key: keyof Point, type: arrow.DataType) =>
      arrow.vectorFromArray(
        points.map((point) => point[key]),
        type,
      );
    const table = new arrow.Table({
      time: column("time", new arrow.Int64()),
      device: column("device", new arrow.Utf8()),
      power: column("power", new arrow.Float64()),
      counter: column("counter", new arrow.Int32()),
      state: column("state", new arrow.Int32()),
    });
    const path = join(folder, `${name}.tsfile`);
    await writeTsFile(table, path, { table: "t", tags: ["device"], onWarning() {} });
    const inEachSession: Sample["inEachSession"] = async (check) => {
      for (const spark of sessions) {
        await spark.read.tsfile(path, { ...options, onWarning() {} }).createOrReplaceTempView("t");
        await check(spark, spark === sessions[0]);
      }
    };
    samples.push({ name, ticksPerMs, points, inEachSession });
  }
  return samples;
}

/** In the order of their first items. */
export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

export function byDevice(points: readonly Point[]): Point[][] {
  return groupsOf(points, ({ device }) => device);
}

/** Dates count as milliseconds, and fractions may differ in their last digits. */
export async function expectRows(df, expected: readonly (readonly unknown[])[]): Promise<void> {
  const rows = (await grid(df)).slice(1).map((row, i) =>
    row.map((cell, j) => {
      const value = typeof cell === "bigint" || cell instanceof Date ? Number(cell) : cell;
      const wanted = expected.at(i)?.[j];
      const isFraction = typeof cell === "number" && typeof wanted === "number";
      return isFraction && Math.abs(cell - wanted) <= 1e-10 * (1 + Math.abs(wanted))
        ? wanted
        : value;
    }),
  );
  expect(rows).toEqual(expected);
}
