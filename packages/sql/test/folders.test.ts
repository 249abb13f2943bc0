import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readTsFile, writeTsFile } from "@tsfile-js/core";
import { Table, makeVector, Utf8, vectorFromArray } from "apache-arrow";
import { beforeAll, expect, test } from "vitest";
import { col, createSession } from "../dist/index.js";
import { scratchFolder } from "./support.js";

const scratch = scratchFolder();
const [sound, damaged] = [join(scratch, "sound"), join(scratch, "damaged")];
const spark = createSession();
const plain = createSession({ config: { "tsfile.pushdown": "false" } });

async function writeYear(folder, year, columns) {
  const table = new Table({
    time: makeVector(BigInt64Array.of(1n, 2n)),
    device: vectorFromArray(["a", "b"], new Utf8()),
    power: makeVector(Float64Array.of(year, year + 0.5)),
    ...columns,
  });
  mkdirSync(join(folder, `year=${year}`), { recursive: true });
  const path = join(folder, `year=${year}`, "a.tsfile");
  await writeTsFile(table, path, { table: "t", tags: ["device"] });
  return path;
}

beforeAll(async () => {
  for (const folder of [sound, damaged]) {
    const old = await writeYear(folder, 2024, {
      level: makeVector(BigInt64Array.of(1n, 2n)),
      retired: makeVector(Float64Array.of(1, 2)),
    });
    await writeYear(folder, 2025, { level: makeVector(Int32Array.of(3, 4)) });
    if (folder === damaged) writeFileSync(old, "TsFile\x04 and no footer");
  }
});

function contentsOf(table) {
  const fields = table.schema.fields.map(({ name, type }) => `${name} ${type.valueType ?? type}`);
  return [fields, table.toArray().map((row) => row.toJSON())];
}

async function answer(session, folder, query) {
  return contentsOf(await session.sql(query.replaceAll("$t", `tsfile.\`${folder}\``)).toArrow());
}

test.each([
  "select count(*) from $t where year = 2025",
  "select time, t.power from $t t where t.year in (2025, 2026) and power > 0",
  "select device, max(power) m from $t where year between 2025 and 2030 group by device order by m",
  "select sum(power) over (order by time) s from $t where year > 2024 or year = 0 order by s",
  "with y as (select power from $t where year >= 2025) select min(power) from y",
])("other folders are not opened by %s", async (query) => {
  expect(await answer(spark, damaged, query)).toEqual(await answer(plain, sound, query));
});

test.each([
  "select * from $t where year = 2025",
  "select t.* from $t t where year = 2025",
  "select level from $t where year = 2025",
  "select retired from $t where year = 2025",
  "select time from $t where year = 2025 and retired is null",
  "select count(*) from $t where year = 2025 or power < 2024.2",
  "select count(*) from $t where not year = 2025",
  "select count(*) from $t where year = 2023",
  "select count(*) from (select year from $t order by year limit 1) where year = 2025",
  "select count(*) from $t a join $t b using (time) where a.year = 2025",
])("all folders have a say in %s", async (query) => {
  expect(await answer(spark, sound, query)).toEqual(await answer(plain, sound, query));
  await expect(answer(spark, damaged, query)).rejects.toThrow("year=2024");
});

test("a DataFrame leaves out folders, unless a later filter may need their columns", async () => {
  const of2025 = (folder) => spark.read.tsfile(folder).filter(col("year").equalTo(2025));
  expect(await of2025(damaged).count()).toBe(2);
  expect(await of2025(sound).select("power").filter("retired is null").count()).toBe(2);
  expect(await spark.read.tsfile(sound, { limit: 3 }).filter("year = 2025").count()).toBe(1);
});

test("core leaves out folders if the columns are named and settled", async () => {
  const filter = "year = 2025 and power > 0";
  const whole = await readTsFile(sound, { filter });
  const columns = ["time", "device", "power", "year"];
  expect(contentsOf(await readTsFile(damaged, { filter, columns }))).toEqual(
    contentsOf(whole.select(columns)),
  );
  for (const columns of [["level"], ["retired"]]) {
    expect(contentsOf(await readTsFile(sound, { filter, columns }))).toEqual(
      contentsOf(whole.select(columns)),
    );
  }
  await expect(readTsFile(damaged, { filter })).rejects.toThrow("year=2024");
});
