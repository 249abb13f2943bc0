import { expect, test } from "vitest";
import type { ReadOptions, WriteOptions } from "../../src/index.js";
import { counting, readRows } from "../support.js";
import { DOUBLE, LONG, tableOf, TEXT, times, write } from "../write/support.js";

const DEVICES = 120;

/** Four rows for each device, with some nulls. */
async function fleet(startOf: (device: number) => number, options: WriteOptions) {
  const rows = Array.from({ length: 4 * DEVICES }, (_, row) => row);
  const table = tableOf({
    time: times(...rows.map((row) => startOf(row >> 2) + 7 * (row % 4))),
    device_name: [TEXT, rows.map((row) => `root.d${1000 + (row >> 2)}`)],
    a: [DOUBLE, rows.map((row) => (row % 3 === 0 ? null : (row * 37) % 101))],
    b: [DOUBLE, rows.map((row) => (row % 5 === 0 ? null : row))],
  });
  return (await write(table, options)).bytes;
}

const STARTS: Record<string, (device: number) => number> = {
  equal: () => 0,
  falling: (device) => 100 - device,
  scattered: (device) => ((device * 7919) % 23) - 10,
};

const MODELS: [WriteOptions, ReadOptions][] = [
  [{ table: "fleet", tags: ["device_name"] }, {}],
  [{ form: "narrow" }, { form: "narrow" }],
  [{ form: "narrow", aligned: true }, { form: "narrow" }],
];

const READS: ReadOptions[] = [
  {},
  { merge: true },
  { from: 3, columns: ["b", "device_name"] },
  { filter: "a > 90", merge: true },
  { filter: "a is null and device_name > 'root.d1010'" },
  { filter: "b = 77" },
  { to: -1000 },
  { downsample: 1 },
];

test.each(Object.keys(STARTS))("a limit by time gives the first rows: %s starts", async (name) => {
  for (const [writing, reading] of MODELS) {
    const files = [await fleet(STARTS[name], writing), await fleet(STARTS.scattered, writing)];
    for (const read of READS) {
      const options: ReadOptions = { ...reading, ...read, order: "time" };
      const all = await readRows(files, options);
      for (const [offset, limit] of [
        [0, 1],
        [0, 5],
        [12, 18],
      ]) {
        const some = await readRows(files, { ...options, offset, limit });
        expect(some).toEqual(all.slice(offset, offset + limit));
      }
    }
  }
});

test("devices that start too late are not decoded", async () => {
  const rows = Array.from({ length: 100 * 2000 }, (_, row) => row);
  const table = tableOf({
    time: [LONG, rows.map((row) => BigInt(row % 100))],
    device: [TEXT, rows.map((row) => `d${Math.floor(row / 100)}`)],
    value: [DOUBLE, rows.map(Math.sin)],
  });
  const source = counting((await write(table, { table: "t", tags: ["device"] })).bytes);
  expect(await readRows(source, { order: "time", limit: 5 })).toHaveLength(5);
  expect(source.read).toBeLessThan(source.byteLength / 2);
});
