import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inferSchema } from "@tsfile-js/core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { createSession } from "../dist/index.js";

const PLANT = fileURLToPath(new URL("../../../examples/plant.tsfile", import.meta.url));
const ROWS = 4275;
const spark = createSession();
const plant = spark.read.tsfile(PLANT);
plant.createOrReplaceTempView("plant");

const folder = fs.mkdtempSync(join(tmpdir(), "tsfile-save-"));
afterAll(async () => {
  await spark.stop();
  fs.rmSync(folder, { recursive: true });
});

const count = (path, options?) => spark.read.tsfile(path, options).count();
const listing = (path) =>
  fs
    .readdirSync(path, { recursive: true })
    .map((name) => name.replace(/-[\da-f]{16}/, ""))
    .sort();
const values = (rows: string) => spark.sql(`select * from values ${rows} as t(time, k, v)`);

test("a name in .tsfile is one file, and any other a directory named as its table", async () => {
  const [file, directory] = [join(folder, "one.tsfile"), join(folder, "Many")];
  expect(await plant.write.tsfile(file)).toMatchObject({ table: "one", rows: ROWS });
  expect(await plant.write.tsfile(directory)).toMatchObject({
    table: "many",
    tags: ["site", "device"],
  });
  expect(listing(directory)).toEqual(["part-00000.tsfile"]);
  for (const path of [file, directory]) {
    expect(await spark.read.tsfile(path).collect()).toEqual(await plant.collect());
  }
});

test("tags survive views, filters and projections", async () => {
  const df = spark.sql(
    "select time, site as place, device, rpm * 2 as r, status from plant where rpm % 2 = 0",
  );
  expect(await df.write.tsfile(join(folder, "tags"))).toMatchObject({ tags: ["place", "device"] });
});

test("true is the narrow form", async () => {
  const path = join(folder, "narrow");
  await spark.sql("select 1L time, 'root.a' device_name, 2.5D v").write.tsfile(path, true);
  expect(await spark.read.tsfile(path).collect()).toEqual([{ time: 1n, "root.a.v": 2.5 }]);
});

test.each(["modes", "modes.tsfile"])("error, ignore and overwrite on %s", async (name) => {
  const path = join(folder, name);
  await plant.write.tsfile(path);
  await expect(plant.write.tsfile(path)).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  expect(await values("(1, 'a', 1)").write.mode("ignore").tsfile(path)).toBeUndefined();
  expect(await count(path)).toBe(ROWS);

  spark.read.tsfile(path).createOrReplaceTempView("old");
  const failing = spark.sql("select time, site, device, 1 div (rpm - rpm) v from old");
  await expect(failing.write.mode("overwrite").tsfile(path)).rejects.toThrow(/zero/i);
  expect(await count(path)).toBe(ROWS);

  await spark.sql("select * from old limit 100").write.mode("Overwrite").tsfile(path);
  expect(await count(path)).toBe(100);
  expect(fs.readdirSync(folder).filter((entry) => entry.startsWith("."))).toEqual([]);
});

test("append keeps the table and its tags, wins a merge, and refuses a conflict", async () => {
  const path = join(folder, "append");
  await values("(1, 'a', 1), (1, 'b', 2)").write.mode("append").tsfile(path, { table: "t" });
  expect(await values("(1, 'a', 3)").write.mode("append").tsfile(path)).toMatchObject({
    table: "t",
    tags: ["k"],
  });
  const merged = await spark.read.tsfile(path, { merge: true }).collect();
  expect(merged.map(({ v }) => v)).toEqual([3, 2]);

  const conflict = { code: "SCHEMA_CONFLICT" };
  await expect(values("(2, 'a', true)").write.mode("append").tsfile(path)).rejects.toMatchObject(
    conflict,
  );
  await expect(
    values("(2, 'a', 1)").write.mode("append").tsfile(path, { device: "root.a" }),
  ).rejects.toMatchObject(conflict);
  expect(listing(path)).toEqual(["part-00000.tsfile", "part-00001.tsfile"]);
});

test("partitionBy makes folders that read back as columns", async () => {
  const path = join(folder, "parts");
  await plant.write.partitionBy("SITE").tsfile(path);
  expect(listing(path)).toContain("site=osaka/part-00000.tsfile");
  spark.read.tsfile(path).createOrReplaceTempView("parts");
  const all = (view) =>
    spark.sql(`select time, site, device, power from ${view} order by all`).collect();
  expect(await all("parts")).toEqual(await all("plant"));
});

test("any text can be a partition's value, and the later of two rows still wins", async () => {
  const path = join(folder, "odd");
  const keys = ["../up", "a=b%41", "温度 ", "__HIVE_DEFAULT_PARTITION__", null];
  const rows = [1, 2].flatMap((v) => keys.map((key) => `(1, ${JSON.stringify(key)}, ${v})`));
  await values(rows.join())
    .write.partitionBy("k")
    .tsfile(path, { tags: [], onWarning: () => {} });
  const found = await spark.read.tsfile(path).collect();
  expect(new Set(found.map(({ k, v }) => `${k} ${v}`))).toEqual(
    new Set(keys.map((key) => `${key} 2`)),
  );
});

test("all partitions get the tags that any of them needs", async () => {
  const path = join(folder, "guess");
  const df = spark.sql(
    "select * from values (1, 1, 'a', 1), (1, 2, 'a', 2), (1, 2, 'b', 3) as t(time, p, k, v)",
  );
  await df.write.partitionBy("p").tsfile(path);
  const { fields } = await inferSchema(join(path, "p=1"));
  expect([fields[1].metadata.get("category"), await count(path)]).toEqual(["TAG", 3]);
});

test("what would lose data is refused", async () => {
  const before = process.cwd();
  process.chdir(fs.mkdtempSync(join(folder, "here-")));
  onTestFinished(() => process.chdir(before));
  await expect(plant.write.mode("overwrite").tsfile(".")).rejects.toThrow("working directory");
  await expect(plant.write.partitionBy("time").tsfile(join(folder, "x"))).rejects.toThrow(
    "Each file needs time",
  );
  await expect(plant.write.mode("append").tsfile(join(folder, "one.tsfile"))).rejects.toThrow(
    "cannot be appended",
  );
  expect(() => plant.write.mode("overwite")).toThrow('Did you mean "overwrite"');
});

test("text that is computed from a tag still tells devices apart", async () => {
  const df = spark.sql("select time, site, upper(device) as unit, 'x' as note, power from plant");
  const summary = await df.write.tsfile(join(folder, "computed.tsfile"));
  expect(summary).toMatchObject({ tags: ["site", "unit"], replaced: 0 });
});

test("a decimal is refused with the way out", async () => {
  const saving = spark.sql("select 1L as time, 1.5 as v").write.tsfile(join(folder, "decimal"));
  await expect(saving).rejects.toThrow(/Decimal\(2,1\).*Cast it to DOUBLE/);
});

test.each(["tsfile", "parquet", "arrow"])(
  "no rows, partitioned as %s, can be read back and added to",
  async (format) => {
    const path = join(folder, `no-rows-${format}`);
    const rows = values("(1L, 7, 0.5d)");
    await rows.limit(0).write.format(format).partitionBy("k").save(path);
    const read = () => spark.read.format(format).load(path);
    expect((await read().schema()).names).toEqual(["time", "v", "k"]);
    expect(await read().count()).toBe(0);

    await rows.write.format(format).mode("append").partitionBy("k").save(path);
    expect(await read().collect()).toEqual([{ time: 1n, v: 0.5, k: 7 }]);
  },
);
