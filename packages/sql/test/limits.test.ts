import { afterAll, expect, test, vi } from "vitest";
import { createSession } from "../dist/index.js";

const spark = createSession();
afterAll(() => spark.stop());

const ROW = "from values (1) t(x)";

function nest(depth: number, wrap: (inner: string) => string, core = "x") {
  return Array.from({ length: depth }).reduce<string>((inner) => wrap(inner), core);
}

function refusalOf(sql: string) {
  return spark
    .sql(sql)
    .schema()
    .then(
      () => "accepted",
      ({ code, message }) => `${code} ${message}`,
    );
}

test.each([
  ["calls", (depth: number) => `select ${nest(depth, (x) => `abs(${x})`)} ${ROW}`],
  ["a chain of operators", (depth: number) => `select x${" + x".repeat(depth)} ${ROW}`],
  ["unions", (depth: number) => `select 1${" union all select 1".repeat(depth)}`],
])("the depth of %s is limited to 500", async (_, queryOf) => {
  expect(await refusalOf(queryOf(490))).toBe("accepted");
  expect(await refusalOf(queryOf(501))).toMatch(/^LIMIT_EXCEEDED .*500 levels/);
});

// Unchecked, each of these has 2^40 parts.
test.each([
  ["BETWEEN", nest(40, (x) => `(${x} between true and true)`, "(x > 0)")],
  ["nullif", nest(40, (x) => `nullif(${x}, 5)`)],
  ["a simple CASE", nest(40, (x) => `case ${x} when 1 then 1 when 2 then 2 end`)],
  ["LIKE ANY", nest(40, (x) => `cast(${x} like any ('a', 'b') as string)`, "'a'")],
  ["aliases", `x a0${Array.from({ length: 40 }, (_, i) => `, a${i} * a${i} a${i + 1}`).join("")}`],
])("an expression that doubles through %s is refused", async (_, items) => {
  expect(await refusalOf(`select ${items} ${ROW}`)).toMatch(/^LIMIT_EXCEEDED .*too complex/);
});

async function valuesOf(sql: string) {
  const rows = await spark.sql(sql).collect();
  return rows.map(({ v }) => v);
}

const repeat = (count: number, textOf: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => textOf(index));

// Each of these functions uses its argument several times in DuckDB's SQL.
test.each([
  ["pow", nest(60, (x) => `pow(${x}, 1)`, "x + 1"), 2],
  ["round", nest(40, (x) => `round(${x}, 1)`, "x + 0.25d"), 1.3],
  ["division", nest(40, (x) => `(4 / ${x})`), 1],
  ["casts", nest(20, (x) => `cast(cast(${x} as string) as double)`, "x * 1e10"), 1e10],
  ["upper", nest(40, (x) => `upper(${x})`, "'a'"), "A"],
  ["nullif", nest(14, (x) => `nullif(${x}, 5)`), 1],
  ["a window", nest(40, (x) => `sqrt(${x})`, "sum(x) over ()"), 1],
  ["a subquery", nest(40, (x) => `pow(${x}, (select 2))`), 1],
  ["a branch not taken", `if(x = 1, 7d, ${nest(40, (x) => `sqrt(${x})`, "1 / (x - 1)")})`, 7],
])("deep nesting of %s gives its value", async (_, item, value) => {
  expect(await valuesOf(`select ${item} v ${ROW}`)).toEqual([value]);
});

test("deep arrays are computed, but refused where each level doubles the work", async () => {
  const arrays = (depth: number) => nest(depth, (x) => `array(${x})`);
  const [deep] = await valuesOf(`select ${arrays(70)} v ${ROW}`);
  expect(JSON.stringify(deep)).toBe(nest(70, (x) => `[${x}]`, "1"));
  expect(await valuesOf(`select ${arrays(16)} = ${arrays(16)} v ${ROW}`)).toEqual([true]);
  for (const item of [`max(${arrays(23)})`, `cast(${arrays(25)} as string)`]) {
    const answer = valuesOf(`select ${item} v ${ROW}`);
    await expect(answer).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  }
});

test("too many nested calls that repeat their arguments are refused", async () => {
  const query = `select ${nest(120, (x) => `hypot(${x}, 1)`)} ${ROW}`;
  await expect(valuesOf(query)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});

test("a long OR or AND keeps its nulls", async () => {
  const rows = "from values (7), (-1), (null) t(x)";
  const answers = (tests: string[], word: string) =>
    valuesOf(`select ${tests.join(word)} v ${rows}`);
  const equalities = repeat(1000, (i) => `x = ${i}`);
  const bounds = repeat(1000, (i) => `x > ${i - 994}`);
  expect(await answers(equalities, " or ")).toEqual([true, false, null]);
  expect(await answers([...equalities, "x = null"], " or ")).toEqual([true, null, null]);
  expect(await answers([...equalities, "-x = 1"], " or ")).toEqual([true, true, null]);
  expect(await answers(bounds, " and ")).toEqual([true, false, null]);
});

test("text stays text however many literals there are", async () => {
  const texts = repeat(600, (i) => `'${i}é\\''`);
  const query = `select array(${texts.join(", ")})[599] || hex(x'00ff') || '' v ${ROW}`;
  expect(await valuesOf(query)).toEqual(["599é'00FF"]);
});

test("long chains of joins and of EXCEPT give their rows", async () => {
  const joins = `with a as (select * from values (1), (2) t(v)) select * from a${" natural join a".repeat(40)}`;
  expect(await valuesOf(`${joins} order by v`)).toEqual([1, 2]);
  expect(await valuesOf(`select 1 v${" except all select 2".repeat(300)}`)).toEqual([1]);
});

test("an aggregate that would double in each subquery is left above them", async () => {
  const input = nest(40, (inner) => `(select x * x as x from ${inner})`, `(select x ${ROW})`);
  expect(await valuesOf(`select max(x) v from ${input}`)).toEqual([1]);
});

test("a random column that is used twice is drawn once", async () => {
  expect(await valuesOf("select a = b v from (select r a, r b from (select rand() r))")).toEqual([
    true,
  ]);
});

test("equal columns are computed once, but random ones are not", async () => {
  const items = "x + 1 a, x + 1 b, a c, a d, rand() e, rand() f";
  const query = `select array(a, b, c, d, int(e = f)) v from (select ${items} ${ROW})`;
  expect(await valuesOf(query)).toEqual([[2, 2, 2, 2, 0]]);
});

test("a filter that would double in each subquery is left above them", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  const input = nest(40, (inner) => `(select x * x as x from ${inner})`, `(select x ${ROW})`);
  await spark.sql(`select * from ${input} where x < 0`).explain();
  expect(log.mock.calls[0][0]).toMatch(/filter.*x < 0/i);
  log.mockRestore();
});

// A matcher that backtracks would need years for each of these.
test.each([
  "like '%a_%a_%a_%a_%a_%a_%b'",
  "ilike '%A%A%A%A%A%A%A%B'",
  "like '%a_%a_%a_%a_%a_%a_%!%' escape '!'",
  "rlike '(?s)a..*a..*a..*a..*a..*a..*b'",
])("a long text is soon found not to be %s", async (test) => {
  const query = `select repeat('a', 2000) ${test} fixed, repeat('a', 2000 * x) ${test} read ${ROW}`;
  expect(await spark.sql(query).collect()).toEqual([{ fixed: false, read: false }]);
});

test("SHOW TABLES matches a pattern with many stars", async () => {
  const name = "a".repeat(100);
  await spark.sql(`create temporary view ${name} as select 1`).collect();
  const countOf = (pattern: string) => spark.sql(`show tables like '${pattern}'`).count();
  expect(await countOf(`${"*a".repeat(30)}*b`)).toBe(0);
  expect(await countOf("*a".repeat(100))).toBe(1);
  expect(await countOf("*a".repeat(101))).toBe(0);
});
