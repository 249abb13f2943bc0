import { expect, test } from "vitest";
import { grid, PLANT, session } from "./support.js";

const spark = session();

test("a function sees its closure, and agrees with SQL on a file's rows", async () => {
  const factor = 2;
  const scaled = spark.udf.register("Scaled", (x: number) => x * factor, "double");
  const plant = spark.read.tsfile(PLANT);
  const own = await plant.select(scaled("power").alias("p")).collect();
  expect(own).toEqual(await plant.selectExpr("power * 2 p").collect());
  expect(own.length).toBeGreaterThan(100);
});

test("it works in WHERE, GROUP BY, aggregates, joins and itself", async () => {
  spark.udf.register("rest", (x: bigint, by: number) => x % BigInt(by), "bigint");
  const query = (f: string) => `
    select ${f}(a.id, 3) k, sum(${f}(${f}(a.id, 100), 7)) s from range(20000) a
    join range(5) b on ${f}(a.id, 5) = b.id where ${f}(a.id, 2) = 1 group by 1 order by 1`;
  expect(await grid(spark.sql(query("rest")))).toEqual(await grid(spark.sql(query("pmod"))));
});

test.each([
  ["boolean", "true"],
  ["int", "-7"],
  ["bigint", "9223372036854775807"],
  ["float", "cast(0.1 as float)"],
  ["double", "double('-inf')"],
  ["double", "double('nan')"],
  ["decimal(9,3)", "-0.125"],
  ["string", "'é\"😀\\\\ \\u0000 a long text'"],
  ["binary", "X'00ff'"],
  ["date", "date '1969-12-31'"],
  ["timestamp", "timestamp '1960-01-02 03:04:05.678'"],
  ["array<double>", "array(1d, null)"],
  ["struct<a: int, b: date>", "named_struct('a', 1, 'b', date '2020-01-01')"],
])("%s crosses both ways: %s", async (type, value) => {
  const seen: unknown[] = [];
  spark.udf.register("same", (x: unknown) => seen[seen.push(x) - 1], type);
  const row = await spark.sql(`select same(${value}) a, ${value} b`).first();
  expect([row.a, ...seen]).toEqual([row.b, row.b]);
});

test("a null argument gives null, and each row is a call", async () => {
  let calls = 0;
  spark.udf.register("twice", (x: number) => x * 2, "int");
  spark.udf.register("next", () => ++calls, "int");
  const query = "select twice(x) y, next() n, twice(null) z from values (1), (null) t(x)";
  expect((await grid(spark.sql(query))).slice(1)).toEqual([
    [2, 1, null],
    [null, 2, null],
  ]);
});

test("a failure names the function, and leaves the session usable", async () => {
  const cause = new Error("no such pump");
  const failing = (x: bigint) => {
    if (x === 300_000n) throw cause;
    return x;
  };
  spark.udf.register("failing", failing, "bigint");
  spark.udf.register("half", (x: number) => x / 2, "int");
  spark.udf.register("later", () => Promise.resolve(1), "int");
  await expect(spark.sql("select failing(id) from range(400000)").toArrow()).rejects.toMatchObject({
    message: "The function failing failed: no such pump",
    cause,
  });
  await expect(spark.sql("select half(3)").collect()).rejects.toThrow(/half: 1.5 does not fit INT/);
  await expect(spark.sql("select later()").collect()).rejects.toThrow(/not a promise/);
  expect(() => spark.udf.register("a b", () => 1, "int")).toThrow(/plain name/);
  const counts = [1, 2, 3].map(() => spark.sql("select sum(half(4)) s from range(9000)").first());
  expect(await Promise.all(counts)).toEqual(Array(3).fill({ s: 18_000n }));
});

test("a function can cancel its own query", async () => {
  const controller = new AbortController();
  spark.udf.register("cancel", () => controller.abort(), "int");
  const query = spark.sql("select sum(cancel()) from range(100000000)");
  await expect(query.collect(controller)).rejects.toMatchObject({ code: "ABORTED" });
});
