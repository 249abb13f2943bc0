// One case for each kind of fault that Spark's own tests have shown. Those tests need Maven.
import { expect, test } from "vitest";
import { grid, PLANT, session } from "./support.js";

const spark = session();
const rowsOf = async (sql) => (await grid(spark.sql(sql))).slice(1);

test.each([
  ["typeof(cast(1 as tinyint) + cast(1 as decimal(3, 0)))", "decimal(4,0)"],
  ["typeof(cast(1 as int) * cast(1 as decimal(3, 0)))", "decimal(14,0)"],
  ["typeof(1Y * cast(1 as decimal(3, 0)))", "decimal(7,0)"],
  ["typeof(1 * cast(1 as decimal(3, 0)))", "decimal(5,0)"],
  ["typeof(lpad(x'aa', 3))", "binary"],
  ["hex(lpad(x'aa', 3))", "0000AA"],
  ["hex(rpad(x'aa', 4, x'ff01'))", "AAFF01FF"],
  ["hex(rpad(x'aabbcc', 2, x''))", "AABB"],
  ["lpad('a', 3, x'62')", "bba"],
  ["lpad('a', null, '')", null],
  ["sort_array(array(2, 1), cast(null as boolean))", null],
  ["typeof(interval '23 days')", "interval day"],
  ["typeof(interval 1 year 2 months)", "interval year to month"],
  ["width_bucket(1, 0, 2, 9223372036854775807)", null],
  ["width_bucket(1, 0, 2, 4611686018427387904)", 2305843009213693953n],
])("%s", async (expression, value) => {
  expect(await rowsOf(`select ${expression}`)).toEqual([[value]]);
});

test.each([
  ["select typeof(max(id)) from range(3)", ["bigint"]],
  ["select count(*) from range(3) group by grouping sets ((), ())", [3n, 3n]],
  ["select count(*) from range(0) group by grouping sets ((), ())", []],
  ["select grouping_id() from range(0) group by grouping sets (())", [0n]],
  ["select id + 1 from range(1) group by grouping sets ((id + 1), (1 + id))", [1n, 1n]],
  ["select grouping_id() from values (1, 2) t(a, b) group by rollup ((a, b)) order by 1", [0n, 3n]],
  ["select b from values (1, 2) t(a, b) group by cube (a, (a, b)) order by 1", [null, null, 2, 2]],
  ["select (a) + 1 from values (1) t(a) group by rollup ((a) + 1) order by 1", [null, 2]],
  ["select struct(1) c from values (null) t(c) group by c having c.col1 = 1", []],
  ["select current_date, typeof(current_date()) from values (7) t(current_date)", [7, "date"]],
  ["select count(*) from values (1), (1), (2) t(all) group by all order by 1", [1n, 2n]],
])("%s", async (sql, values) => {
  expect((await rowsOf(sql)).flat()).toEqual(values);
});

test.each([
  "select * from r union select * from r",
  "select * from r where x in (select x from r)",
  ", s as (select * from r) select * from s intersect select * from s",
])("all uses of a WITH table see the same random numbers: %s", async (query) => {
  expect(await rowsOf(`with r as (select id, rand() x from range(5)) ${query}`)).toHaveLength(5);
});

test("DESCRIBE shows a column's comment", async () => {
  const view = `create view p (power double comment 'in kW') using tsfile options (path '${PLANT}')`;
  expect(await rowsOf(`${view}; describe select power, power + 1 as more from p`)).toEqual([
    ["power", "double", "in kW"],
    ["more", "double", null],
  ]);
});

test("bytes that are no text are refused in our own words", async () => {
  await expect(rowsOf("select cast(x'c1' as string)")).rejects.toThrow("not UTF-8");
});

const TABLES = `with a(x) as (values 1, 2, 3), b(y) as (values 1, 2, 4), c(z) as (values 2, 3)`;

test.each([
  ["left join b on x = y and exists (select 1 from c where z = x)", "1 2:2 3"],
  ["left join b on x = y and y not in (select z from c where z = y)", "1:1 2 3"],
  ["right join b on x = y and y = (select min(z) from c where z >= x)", "1 2:2 4"],
  ["left join b on x = y and (x in (select int(null))) is null", "1:1 2:2 3"],
  ["full join b on x = y and not exists (select 1 from c where z = y)", "1:1 2 2 3 4"],
])("a subquery in ON: %s", async (join, pairs) => {
  const rows = await rowsOf(`${TABLES} select concat_ws(':', x, y) from a ${join} order by 1`);
  expect(rows.join(" ")).toBe(pairs);
});

test("an outer join on a column of the query around it is refused", async () => {
  const sql = `${TABLES} select (select count(*) from b left join c on y = x and z = x + 1) from a`;
  await expect(rowsOf(sql)).rejects.toThrow("cannot read the query around it");
});

test("a subquery in ON that reads both sides of an outer join is refused", async () => {
  const sql = `${TABLES} select * from a left join b on exists (select 1 from c where z = x + y)`;
  await expect(rowsOf(sql)).rejects.toThrow("reads both sides of an outer join");
});
