import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { grid, scratchFolder, session } from "./support.js";

const spark = session();
const folder = scratchFolder();
const gridOf = (sql) => grid(spark.sql(sql));

beforeAll(async () => {
  const path = join(folder, "twins");
  await spark
    .sql(
      "select * from values (1L, 1d, 9d), (2L, 2d, 8d) t(time, `root.s.a.temp`, `root.s.c.Temp`)",
    )
    .write.format("tsfile")
    .save(path);
  spark.read.tsfile(path, { form: "narrow" }).createOrReplaceTempView("twins");
});

test("of two measurements that differ in case, the exact match wins", async () => {
  expect(await gridOf("select sum(temp) a, sum(Temp) b, max(t.Temp) c from twins t")).toEqual([
    ["a", "b", "c"],
    [3, 17, 9],
  ]);
  expect(await gridOf("select time from twins where Temp > 8")).toEqual([["time"], [1n]]);
  expect(await gridOf("select time from twins where temp > 1")).toEqual([["time"], [2n]]);
  await expect(gridOf("select TEMP from twins")).rejects.toThrow("ambiguous");
});

test("a selected column does not stand for its twin in ORDER BY or HAVING", async () => {
  const sql = "select temp from values (1, 9), (2, 8) t(temp, Temp) order by Temp";
  expect(await gridOf(sql)).toEqual([["temp"], [2], [1]]);
  await expect(gridOf("select temp from twins group by temp having Temp > 1")).rejects.toThrow(
    "`Temp` must be in GROUP BY",
  );
});

test("PIVOT finds its values", async () => {
  const rows = "select time, device_name, coalesce(temp, Temp) v from twins";
  expect(
    await gridOf(`with r as (${rows}) select * from r pivot (max(v) for device_name) order by 1`),
  ).toEqual([
    ["time", "root.s.a", "root.s.c"],
    [1n, 1, 9],
    [2n, 2, 8],
  ]);
});

test("PIVOT orders the values that it finds, with null first", async () => {
  const rows = "values (10, 1), (9, 2), (null, 3), (9, 4) t(k, v)";
  expect(await gridOf(`select * from ${rows} pivot (sum(v) for k)`)).toEqual([
    ["null", "9", "10"],
    [3n, 6n, 1n],
  ]);
});

test("PIVOT finds no values in no rows, and refuses too many", async () => {
  const pivot = (count) =>
    `select * from (select 1 g, id k, id v from range(${count})) pivot (sum(v) for k)`;
  expect(await gridOf(pivot(0))).toEqual([["g"]]);
  await expect(gridOf(pivot(10_001))).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});
