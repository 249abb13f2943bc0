import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { createSession } from "../dist/index.js";

const PLANT = fileURLToPath(new URL("../../../examples/plant.tsfile", import.meta.url));
const folder = fs.mkdtempSync(join(tmpdir(), "tsfile-keep-"));
const spark = createSession();
afterAll(async () => {
  await spark.stop();
  fs.rmSync(folder, { recursive: true });
});

const THREE = "values (2, 'a', 10), (2, 'b', 20), (2, 'c', 30)";
const count = (path, options?) => spark.read.tsfile(path, options).count();
const valuesIn = async (table) =>
  (await spark.sql(`select dev, v from ${table} order by v`).collect()).map(
    ({ dev, v }) => `${dev} ${v}`,
  );
const devices = (deviceCount: number, timeCount: number) =>
  spark.sql(
    `select 2 + id div ${deviceCount} time, concat('d', id % ${deviceCount}) dev, 1d v
     from range(${deviceCount * timeCount})`,
  );

/** A table whose first row gave no reason to make `dev` a tag. */
async function tableWithoutTags(name: string, options = ""): Promise<string> {
  const path = join(folder, name);
  await spark.execute(
    `create table ${name} using tsfile options (path ? ${options}) as select 1L time, 'a' dev, 1d v`,
    [path],
  );
  return path;
}

test("INSERT keeps rows that differ in a text that is no tag", async () => {
  await tableWithoutTags("added");
  await spark.execute(`insert into added ${THREE}, (2, null, 40)`);
  expect(await valuesIn("added")).toEqual(["a 1", "a 10", "b 20", "c 30", "null 40"]);
});

test("INSERT OVERWRITE makes that text a tag", async () => {
  const path = await tableWithoutTags("replaced");
  await spark.execute(`insert overwrite replaced ${THREE}`);
  expect(await valuesIn("replaced")).toEqual(["a 10", "b 20", "c 30"]);
  expect(await count(path, { merge: true })).toBe(3);
});

test("a table's option `tags` accepts the merging, and INSERT OVERWRITE applies it", async () => {
  const path = await tableWithoutTags("named", ", tags ''");
  await spark.execute(`insert into named ${THREE}`);
  expect(await valuesIn("named")).toEqual(["a 1", "c 30"]);

  await spark.execute("create table retagged using tsfile options (path ?, tags 'dev')", [path]);
  await spark.execute("insert overwrite retagged select * from retagged");
  await spark.execute("insert into retagged values (3, 'x', 50), (3, 'y', 60)");
  expect(await count(path, { merge: true })).toBe(4);
});

test("an append keeps every row, counts them, and warns", async () => {
  const path = await tableWithoutTags("many");
  const codes: string[] = [];
  const onWarning = ({ code }) => codes.push(code);
  const summary = await devices(20, 100).write.mode("append").tsfile(path, { onWarning });
  expect([summary.rows, await count(path), codes]).toEqual([2000, 2001, ["ROWS_KEPT_APART"]]);
});

test("a partitioned append keeps every row", async () => {
  const path = join(folder, "partitioned");
  const append = (rows) =>
    spark
      .sql(`select * from values ${rows} as t(time, p, dev, v)`)
      .write.mode("append")
      .partitionBy("p")
      .tsfile(path, { onWarning: () => {} });
  await append("(1, 1, 'a', 1)");
  await append("(2, 1, 'a', 2), (2, 2, 'a', 3), (2, 2, 'b', 4)");
  expect(await valuesIn(`tsfile.\`${path}\``)).toEqual(["a 1", "a 2", "a 3", "b 4"]);
});

test("an append of too many devices is refused, and the way out works", async () => {
  const path = await tableWithoutTags("crowded");
  const append = (options?) => devices(1001, 1).write.mode("append").tsfile(path, options);
  await expect(append()).rejects.toThrow("write it over itself");
  await expect(append({ tags: ["dev"] })).rejects.toThrow("write it over itself");
  expect(fs.readdirSync(path)).toHaveLength(1);

  await spark.read
    .tsfile(path)
    .write.mode("overwrite")
    .tsfile(path, { tags: ["dev"] });
  await append();
  expect(await count(path, { merge: true })).toBe(1002);
}, 60_000);

test("inherited tags do not permit an append to merge over 1% of its rows", async () => {
  const path = await tableWithoutTags("numbered");
  const rows = spark.sql("select 2L time, 'a' dev, double(id) v from range(3)");
  await expect(rows.write.mode("append").tsfile(path)).rejects.toThrow("2 rows of 3");
  const accepting = { tags: [], onWarning: () => {} };
  expect(await rows.write.mode("append").tsfile(path, accepting)).toMatchObject({ rows: 1 });
});

test.each(["dropped", "dropped.tsfile"])(
  "a tag that is left out is noticed in %s",
  async (name) => {
    const rows = spark.read.tsfile(PLANT).select("time", "site", "power");
    await expect(rows.write.tsfile(join(folder, name))).rejects.toThrow("would be merged");
    expect(fs.existsSync(join(folder, name))).toBe(false);
  },
);

test.each(["tsfile", "parquet"])(
  "ten appends of %s to a new directory all land",
  async (format) => {
    const path = join(folder, `racing-${format}`);
    // On their own, some would make `dev` a tag and others a field.
    const appends = Array.from({ length: 10 }, (_, i) =>
      devices(1 + (i % 2), 1)
        .write.format(format)
        .mode("append")
        .save(path),
    );
    await Promise.all(appends);
    expect(await spark.read.format(format).load(path).count()).toBe(15);
    expect(fs.readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
  },
);

test.skipIf(process.platform === "win32").each([0o700, 0o775])(
  "a directory that is overwritten keeps the mode %d",
  async (mode) => {
    const path = await tableWithoutTags(`mode${mode}`);
    fs.chmodSync(path, mode);
    await devices(2, 1).write.mode("overwrite").tsfile(path);
    expect(fs.statSync(path).mode & 0o777).toBe(mode);
  },
);
