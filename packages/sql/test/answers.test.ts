import { inspect } from "node:util";
import fc from "fast-check";
import { afterAll, expect, test, vi } from "vitest";
import { createSession } from "../dist/index.js";

const spark = createSession();
afterAll(() => spark.stop());

test.each([
  ["7 / 2", 3.5],
  ["-7 div 2", -3n],
  ["-7 % 3", -1],
  ["1.5 / 7", "0.214286"],
  ["cast(1.7 as int)", 1],
  ["try_cast('1.7' as int)", null],
  ["cast(1e7 as string)", "1.0E7"],
  ["round(2.5d)", 3],
  ["floor(1.7d)", 1n],
  ["concat('a', null)", null],
  ["greatest(1, null)", 1],
  [`'a' "b" '\\t'`, "ab\t"],
  ["'axb' like 'a\\_b'", false],
  ["1.2f > 1.2", false],
  ["2 ^ 3", 1],
  ["sqrt(-1)", NaN],
  ["ln(0)", null],
  ["substr('abc', 0, 2)", "ab"],
  ["'1' = 1", true],
  ["cast(1500L as timestamp)", new Date(1_500_000)],
  ["(select first(x) from values (null), (1) t(x))", null],
  ["(select stddev(x) from values (1d), (sqrt(-1)) t(x))", NaN],
])("%s", async (expression, value) => {
  expect(await spark.sql(`select ${expression} as v`).collect()).toEqual([{ v: value }]);
});

test.each(
  [
    ["select 1 / 0", "QUERY_FAILED", "DIVIDE_BY_ZERO"],
    ["select 2147483647 + 1", "QUERY_FAILED", "ARITHMETIC_OVERFLOW"],
    ["select 1 = true", "INVALID_SQL", "no common type"],
    ["select AB from values (1, 2) t(ab, Ab)", "INVALID_SQL", "ambiguous"],
    ["select sped from values (1) t(speed)", "UNKNOWN_COLUMN", /"speed".*column 8/],
    ["select * from nowhere", "UNKNOWN_TABLE", "nowhere"],
    ["select read_text('x')", "UNSUPPORTED", "read_text"],
    [`select ${"(".repeat(9000)}1`, "LIMIT_EXCEEDED", "500 levels"],
  ].map(([sql, code, words]) => ({ sql, code, words })),
)("refuses $sql", async ({ sql, code, words }) => {
  await expect(spark.sql(sql).collect()).rejects.toMatchObject({
    code,
    message: expect.stringMatching(words),
  });
});

test("names columns and prints as Spark does", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await spark
    .sql("select X, sum(x) + 1, count(*) from values (1d), (2d) t(x) group by all order by all")
    .show(1);
  const rule = "+---+------------+--------+";
  const lines = [rule, "|  X|(sum(x) + 1)|count(1)|", rule, "|1.0|         2.0|       1|", rule];
  expect(log.mock.calls).toEqual([[[...lines, "only showing top 1 row"].join("\n")]]);
  log.mockRestore();
});

test("a command's failure reaches the next action", async () => {
  spark.sql("create temporary view v using tsfile options (path 'missing.tsfile')");
  await expect(spark.sql("select 1").count()).rejects.toMatchObject({ code: "NOT_FOUND" });
  expect(await spark.sql("select 1").count()).toBe(1);
});

test("any text stays text", async () => {
  const property = fc.asyncProperty(fc.string({ unit: "binary-ascii" }), async (text) => {
    const string = text.replaceAll("\\", "\\\\").replaceAll("'", "\\'");
    const rows = await spark
      .sql(`select '${string}' as \`${text.replaceAll("`", "``")}\``)
      .collect();
    expect(Object.entries(rows[0])).toEqual([[text, text]]);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a DataFrame that is printed says how to see its rows", () => {
  expect(inspect(spark.range(1))).toMatch(/^DataFrame .*await its show\(\)/);
});

test("the limit on nesting can be raised", async () => {
  const deep = createSession({ limits: { expressionDepth: 1000 } });
  const sql = `select ${"(".repeat(990)}1${")".repeat(990)} as a, ${"1 + ".repeat(600)}1 as b`;
  await expect(spark.sql(sql).collect()).rejects.toThrow("limits.expressionDepth");
  expect(await deep.sql(sql).collect()).toEqual([{ a: 1, b: 601 }]);
  await deep.stop();
});

test("days that meet hours keep the hours", async () => {
  const longer = "greatest(date '2024-01-01' - date '2024-01-01', interval 5 hours)";
  expect(await spark.sql(`select cast(${longer} as int) as v`).collect()).toEqual([{ v: 18_000 }]);
});

// Spark answers each of these, and DuckDB would answer otherwise.
test.each([
  String.raw`regexp_replace('a1\n', '\\d$', '')`,
  String.raw`regexp_extract('a1\r\n', '(\\d)$')`,
  String.raw`'a\n' rlike 'a$\n'`,
  String.raw`'a\rb' rlike '(?m)a$'`,
  String.raw`regexp_replace('a\n', '(?m)^', '>')`,
  "regexp_replace('abc', 'b*', '-')",
  "regexp_replace('abc', '(x|b{0,2})', '-')",
  String.raw`regexp_replace('abc', '\\x62?', '-')`,
  "split('abc', 'b*')",
  "'b' rlike '[a[b]]'",
  "'É' rlike '(?i)[é]'",
  "'aa' rlike '(?U)a+'",
  "not a from (select 2 in (select * from values (1), (null)) a)",
  "(2 in (select * from values (1), (null))) is false",
])("%s is refused", async (item) => {
  const answer = spark.sql(`select ${item}`).collect();
  await expect(answer).rejects.toMatchObject({ code: "UNSUPPORTED" });
});

test.each([
  ["3000000000", "INT"],
  ["double('nan')", "BIGINT"],
  ["99.96", "DECIMAL(3,1)"],
  ["127.5d + 1", "TINYINT"],
])("the error for %s as %s names the columns", async (value, type) => {
  const answer = spark.sql(`select cast(x as ${type}) v from values (${value}) t(x)`).collect();
  await expect(answer).rejects.toThrow(
    `[CAST_OVERFLOW] A value of \`x\` does not fit ${type} for \`v\`.`,
  );
});

test("a time that is compared with a date is told how to become one", async () => {
  const compared = (text) =>
    spark.sql(`select time > '${text}' from values (1L) t(time)`).collect();
  await expect(compared("2025-06-02 12:00")).rejects.toThrow("write timestamp_millis(time)");
  await expect(compared("noon")).rejects.toThrow("] Cannot cast this text to BIGINT: noon");
});
