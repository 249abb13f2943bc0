import { cpSync, mkdtempSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Table, tableFromArrays } from "apache-arrow";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { type ReadOptions, type Source, writeTsFile } from "../../src/index.js";
import {
  openTable,
  resolveOptions,
  runExecutorWork,
  schemaOf,
  splitForCluster,
} from "../../src/internal/tasks.js";
import { CORPUS, readRows, rowsOf } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "tsfile-split-"));
afterAll(() => rmSync(folder, { recursive: true }));

const PLANT = new URL("../../../../examples/plant.tsfile", import.meta.url);
const onWarning = () => undefined;

const TREE = join(folder, "tree.tsfile");
const time = BigInt64Array.from({ length: 5000 }, (_, row) => BigInt(row));
await writeTsFile(tableFromArrays({ time, "root.a.x": time, "root.b.x": time }), TREE);

/** A function for each executor, which reads its rows. */
async function split(source: Source, options: ReadOptions, count: number) {
  const table = await openTable(source, resolveOptions({ ...options, onWarning }));
  const works = (await splitForCluster(table, {}, () => count)) ?? [];
  table.openFiles.close();
  return works.map((work) => async () => {
    const batches = [];
    const { signal } = new AbortController();
    for await (const batch of runExecutorWork(structuredClone(work), schemaOf(table), signal)) {
      batches.push(batch);
    }
    return batches.length > 0 ? rowsOf(new Table(batches)) : [];
  });
}

async function readTasks(source: Source, options: ReadOptions, count: number) {
  return Promise.all((await split(source, options, count)).map((read) => read()));
}

test("the tasks give each row once and in order, whatever the files hold", async () => {
  const rows = fc.uniqueArray(fc.tuple(fc.constantFrom("a", "b", "c"), fc.nat(60)), {
    selector: String,
    minLength: 1,
    size: "medium",
  });
  const file = fc.record({ rows, column: fc.constantFrom("x", "y"), isDouble: fc.boolean() });
  const options = fc.record({
    form: fc.constantFrom("wide", "narrow"),
    merge: fc.boolean(),
    from: fc.nat(30),
    filter: fc.constantFrom(undefined, "time != 33"),
  });
  let run = 0;
  const property = fc.asyncProperty(
    fc.array(file, { minLength: 1, maxLength: 4 }),
    options,
    fc.integer({ min: 1, max: 7 }),
    async (files, chosen, count) => {
      const source = join(folder, `run-${run++}`);
      for (const [index, { rows, column, isDouble }] of files.entries()) {
        const table = tableFromArrays({
          time: BigInt64Array.from(rows, ([, time]) => BigInt(time)),
          device_name: rows.map(([device]) => `root.${device}`),
          [column]: (isDouble ? Float64Array : Int32Array).from(rows, () => index),
        });
        await writeTsFile(table, join(source, `day=${index >> 1}`, `${index}.tsfile`));
      }
      expect((await readTasks(source, chosen, count)).flat()).toEqual(
        await readRows(source, chosen),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test.each([
  ["tree", {}],
  ["tree", { form: "narrow" }],
  ["table", { table: "t1" }],
])("a merged IoTDB folder is read once: %s %o", async (name, options) => {
  const source = `${CORPUS}iotdb-data/${name}`;
  const tasks = await readTasks(source, options, 5);
  expect(tasks.length).toBeGreaterThan(2);
  expect(tasks.flat()).toEqual(await readRows(source, options));
});

test.each([
  ["a table by devices", PLANT, {}],
  ["one device by time", PLANT, { filter: "device = 'pump-3'" }],
  ["a wide table by time", TREE, {}],
  ["a file that is listed twice", [PLANT, PLANT], {}],
])("%s is split evenly", async (_, source, options) => {
  const tasks = await readTasks(source, options, 4);
  const whole = await readRows(source, options);
  expect(tasks.flat()).toEqual(whole);
  expect(tasks.map(({ length }) => Math.abs((4 * length) / whole.length - 1) < 0.3)).toEqual(
    Array(4).fill(true),
  );
});

test("a small wide table is still split for as many executors as are asked for", async () => {
  const source = `${CORPUS}v4-tree/java-2.4.0-plant.tsfile`;
  const tasks = await readTasks(source, {}, 2);
  expect(tasks).toHaveLength(2);
  expect(tasks.flat()).toEqual(await readRows(source, {}));
});

test("options that look at all rows are not split", async () => {
  for (const options of [{ downsample: 9 }, { order: "time" }, { limit: 7 }] as const) {
    expect(await readTasks(PLANT, options, 2)).toEqual([await readRows(PLANT, options)]);
  }
});

test("a file that appears later is left out, and one that changes is an error", async () => {
  const source = join(folder, "changing");
  cpSync(PLANT, join(source, "b.tsfile"));
  const [read] = await split(source, {}, 1);
  cpSync(PLANT, join(source, "a.tsfile"));
  expect(await read()).toHaveLength(4275);
  rmSync(join(source, "b.tsfile"));
  await expect(read()).rejects.toThrow("b.tsfile was removed while it was being read");
});

test("a file that is overwritten in place is an error, even if its end stays", async () => {
  const path = join(folder, "in-place.tsfile");
  await writeTsFile(tableFromArrays({ time: BigInt64Array.of(1n), "root.a.x": [1.5] }), path);
  utimesSync(path, 1000, 1000);
  const [read] = await split(path, {}, 1);
  writeFileSync(path, "TsFile", { flag: "r+" });
  await expect(read()).rejects.toThrow("changed while it was being read");
});

test("a file of the same size, or new deletions, are errors, but a copy is not", async () => {
  const path = join(folder, "replaced.tsfile");
  async function write(value: number) {
    const table = tableFromArrays({ time: BigInt64Array.of(1n), "root.a.x": [value] });
    await writeTsFile(table, path, {
      overwrite: true,
      compression: "UNCOMPRESSED",
      encodings: { DOUBLE: "PLAIN" },
    });
    return statSync(path).size;
  }
  const size = await write(1.5);
  const [read] = await split(path, {}, 1);

  expect(await write(2.5)).toBe(size);
  await expect(read()).rejects.toThrow("changed while it was being read");
  await write(1.5);
  expect(await read()).toHaveLength(1);
  writeFileSync(`${path}.mods`, `DELETION,root.a.x,${size},5,9\n`);
  await expect(read()).rejects.toThrow("changed while it was being read");
});
