import { join } from "node:path";
import { inspect } from "node:util";
import { readTsFile } from "@tsfile-js/core";
import { connectIoTDB } from "@tsfile-js/core/iotdb";
import { createSession, expr } from "@tsfile-js/sql";
import fc from "fast-check";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { runWithPythonClient } from "../services/iotdb/sql.js";
import { COMMAND, EXAMPLE } from "../support/paths.js";
import { run } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";
import { iotdbService } from "../support/services.js";
import { checkPushdown, expectSameRows, SEED } from "./iotdb-pushdown.js";
import { bulkRows, cellsOf, COLUMNS, sampleRows, timesFrom } from "./iotdb-samples.js";

// Small pages, so that statistics are used.
const { url } = await iotdbService({ max_number_of_points_in_page: 8 });
const python = async (sql: string) => (await runWithPythonClient({ url, database: "db" }, sql))[0];
const db = await connectIoTDB({ urls: url, database: "db" });
const spark = createSession();
const plain = createSession({ config: { "tsfile.pushdown": false } });
afterAll(() => Promise.all([db.close(), spark.stop(), plain.stop()]));
const folder = scratchFolder();

const optionsOf = (table: string) => ({
  "iotdb.urls": url,
  "iotdb.database": "db",
  "iotdb.table": table,
});
const load = (table: string, more = {}, session = spark) =>
  session.read
    .format("iotdb")
    .options({ ...optionsOf(table), ...more })
    .load();
const planOf = async (query: string) => String((await spark.sql(`explain ${query}`).first())?.plan);

async function warningsOf(work) {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  await work();
  const messages = warn.mock.calls.flat();
  warn.mockRestore();
  return messages;
}

// Two files and the memory, in three time partitions.
const HOUR = 3_600_000n;
const rows = sampleRows(timesFrom(-60n * HOUR, 900, HOUR / 3n), 1);
await db.execute("create database db");
await db.execute(`create table t ${COLUMNS}`);
for (const start of [0, 300, 600]) {
  if (start > 0) await db.execute("flush");
  await db.insert("t", rows.slice(start, start + 300));
}
// The same rows, with some of their fields written again.
await db.execute(`create table late ${COLUMNS}`);
await db.insert("late", rows);
await db.execute("flush");
const newer = sampleRows(timesFrom(0n, 900), 9).select(["i", "d", "s"]);
await db.insert("late", rows.select(["time", "site", "unit"]).assign(newer).slice(0, 500));
for (const session of [spark, plain]) load("t", {}, session).createOrReplaceTempView("t");

describe("reading", () => {
  test("gives the table's types, categories and rows", async () => {
    const { fields } = await load("t").schema();
    expect(fields.map(({ type }) => String(type)).join(" ")).toBe(
      "Int64 Utf8 Utf8 Utf8 Bool Int32 Int64 Float32 Float64 Utf8 Utf8 Binary Date32<DAY> Int64",
    );
    expect(fields.slice(0, 5).map(({ metadata }) => metadata.get("category"))).toEqual([
      "TIME",
      "TAG",
      "TAG",
      "ATTRIBUTE",
      "FIELD",
    ]);
    expect(cellsOf(await load("t").orderBy("time").toArrow())).toEqual(cellsOf(rows));
  });

  test("takes the provider's class name, also from the command line", async () => {
    const sql = `create temporary view v using org.apache.iotdb.spark.table.db.IoTDBTableProvider
      options ("iotdb.database"="DB", "IOTDB.TABLE"="T", "iotdb.url"="${url}"); select count(*) as n from v`;
    expect(await run(process.execPath, [COMMAND, "sql", sql])).toBe("n\n900\n");
  });

  test.each([
    [{ "iotdb.table": undefined }, "INVALID_OPTION", "'iotdb.table'"],
    [{ "iotdb.table": "absent" }, "UNKNOWN_TABLE", "absent"],
    [{ "iotdb.database": "absent" }, "UNKNOWN_DATABASE", "absent"],
    [{ "iotdb.password": "hunter2" }, "LOGIN_FAILED", "password"],
    [{ "iotdb.pasword": "hunter2" }, "INVALID_OPTION", "iotdb.password"],
  ])("refuses %j", async (options, code, words) => {
    const error = await load("t", options)
      .count()
      .catch((error) => error);
    expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
    expect(inspect(error)).not.toContain("hunter2");
  });

  test.each([
    "iotdb.password 'hunter2', iotdb.nope 1",
    `"iotdb.password"="hunter2" 1`,
    "iotdb.pasword 'hunter2'",
  ])("quotes %s without the password", async (options) => {
    const error = await spark
      .execute(`create table v using iotdb options (${options})`)
      .catch((error) => error);
    expect(error.message).toContain("iotdb.pas");
    expect(inspect(error)).not.toContain("hunter2");
  });
});

describe("pushdown", () => {
  test.each([
    ["select i from t limit 3 offset 2", 'SELECT "i", "flag" IS NULL FROM "t" OFFSET 2 LIMIT 3'],
    [
      "select i from t where site is null or not i >= 5",
      `WHERE ("site" IS NULL OR NOT ("i" >= 5))`,
    ],
    [
      "select i from t where s in ('it\\'s', '\"') and l <> 1",
      `("s" IN ('it''s', '"') AND NOT ("l" = 1))`,
    ],
    [
      "select i from t where startswith(s, '%') or endswith(site, '_')",
      `(starts_with("s", '%') OR ends_with("site", '_'))`,
    ],
    ["select i from t where contains(s, '%_\\\\')", `"s" LIKE '%\\%\\_\\\\%' ESCAPE '\\'`],
    [
      "select i from t where bin = X'00ff' and dt < date '2024-02-29'",
      `("bin" = X'00FF' AND "dt" < CAST('2024-02-29' AS DATE))`,
    ],
    ["select i from t where flag or false", `("flag" = TRUE OR FALSE)`],
    ["select i from t where i > 0.5 and (l = 1 or abs(l) = 2)", /Filter .*abs[^]*WHERE "i" > 0\n/],
    [
      "select i from t where i < 3000000000 and s like 'a_' and site < '😀' and l > 9007199254740992",
      /FROM "t"\n/,
    ],
    ["select time from t where unit = 'u1' or f != 1", '"f" + 0 = 1.0'],
    [
      "select time from t where site in ('a*', 'it\\'s')",
      `CAST("site" AS TEXT) IN ('a*', 'it''s')`,
    ],
    ["select time from t where site = 'a' and unit = 'u1'", `("site" = 'a' AND "unit" = 'u1')`],
    [
      "select time from t where site = 'a' and unit = 'u2' and model is null",
      'CAST("unit" AS TEXT)',
    ],
    ["select site, count(*) from t where time is null group by site, time div 2", "IS NULL"],
    ["select site, max(i) from t group by 1", /max\("i"\).* FROM "t" GROUP BY "site"/],
    [
      "select avg(d) from t group by window(timestamp_millis(time), '1 hour')",
      'GROUP BY date_bin(3600000ms, "time", 0)',
    ],
    ["select count(*) from t group by date(timestamp_millis(time))", "date_bin(86400000ms"],
    ["select count(distinct i) from t", /SELECT "i".* FROM "t"\n/],
  ])("%s", async (query, sent) => {
    expect(await planOf(query)).toMatch(sent);
    await expectSameRows(spark, plain, query);
  });

  test("LIMIT 0 gives no rows", async () => {
    expect(await load("t").limit(0).collect()).toEqual([]);
  });

  test.each(["late", "t"])(
    "random queries on %s give the same rows with it on and off",
    (table) => {
      for (const session of [spark, plain]) load(table, {}, session).createOrReplaceTempView("t");
      return checkPushdown(spark, plain);
    },
  );

  test("one field gives each row once, also where a late value fills a null", async () => {
    await db.execute("create table sparse (k string tag, v int32 field, w int32 field)");
    await db.execute("insert into sparse values (1, 'a', null, 1), (5, 'a', 5, 5)");
    await db.execute("flush");
    await db.execute("insert into sparse (time, k, v) values (1, 'a', 100)");
    expect(await load("sparse").select("v").orderBy("v").collect()).toEqual([{ v: 5 }, { v: 100 }]);
    expect(await load("sparse").filter("v is null").count()).toBe(0);
  });

  test("a table's only field warns where the server may repeat a row", async () => {
    await db.execute("create table lone (k string tag, v int32 field)");
    await db.execute("insert into lone values (1, 'a', null), (5, 'a', 5)");
    await db.execute("flush");
    await db.execute("insert into lone values (1, 'a', 100)");
    const lone = load("lone");
    const doubtful = [lone, lone.filter("v is null").select("k"), lone.groupBy("k").max("v")];
    for (const frame of doubtful) {
      const warnings = await warningsOf(() => frame.collect());
      expect(warnings).toEqual([expect.stringContaining("may give it twice")]);
    }

    const warnings = await warningsOf(async () => {
      expect(await lone.filter("v is not null").collect()).toHaveLength(2);
      expect(await lone.filter("v is not null").count()).toBe(2);
      expect(await lone.count()).toBe(2);
    });
    expect(warnings).toEqual([]);
  });

  test("sums are exact in thousands of groups, and a table needs no tags", async () => {
    await db.execute("create table many (d double field)");
    await db.insert("many", bulkRows(0, 9000));
    const sums = await load("many")
      .groupBy(expr("time div 3").as("k"))
      .sum("d", "time")
      .orderBy("k")
      .collect();
    expect(sums.map(Object.values)).toEqual(
      timesFrom(0n, 3000).map((k) => [k, Number(9n * k + 3n), 9n * k + 3n]),
    );
    expect(await load("many").filter("d = 1 and false").count()).toBe(0);
  });

  test("so do aggregates by tags and time buckets, in any zone", async () => {
    const AT = "timestamp_millis(time)";
    const parts = fc.record({
      zone: fc.constantFrom("UTC", "+05:45", "Europe/Berlin"),
      bucket: fc.constantFrom(
        ...[`window(${AT}, '5 hours')`, `window(${AT}, '1 day', '1 day', '90 minutes')`],
        ...[
          `date_trunc('day', ${AT})`,
          `date_trunc('week', ${AT})`,
          `hour(${AT})`,
          `to_date(${AT})`,
        ],
        ...[
          "time div 7200000",
          "floor(time / 7200000)",
          "time - time % 7200000",
          "time - pmod(time, 7200000)",
        ],
      ),
      tags: fc.subarray(["site", "unit"]),
      x: fc.constantFrom("i", "f", "d", "ts", "time"),
      test: fc.constantFrom("true", "time > 7200000", "unit = 'u1'", "d > 1", "model is null"),
    });
    const property = fc.asyncProperty(parts, ({ zone, bucket, tags, x, test }) => {
      for (const session of [spark, plain]) session.conf.set("spark.sql.session.timeZone", zone);
      const keys = [bucket, ...tags];
      const totals = `count(${x}), min(${x}), max(${x}), sum(${x}) as total, avg(${x}) as mean`;
      return expectSameRows(
        spark,
        plain,
        `select ${keys}, ${totals} from t where ${test} group by ${keys}`,
      );
    });
    await fc.assert(property, { seed: SEED, numRuns: 80, endOnFailure: true });
    spark.conf.unset("spark.sql.session.timeZone");
  });
});

describe("writing", () => {
  let table = "";
  let count = 0;
  beforeEach(async () => {
    table = `w${count++}`;
    await db.execute(
      `create table ${table} (g string tag, i int32 field, f float field, txt text field, ts timestamp field)`,
    );
    load(table).createOrReplaceTempView("w");
  });
  const stored = () => python(`select * from ${table} order by time`);

  test("VALUES go by position, a list and a SELECT by name, and all are cast", async () => {
    const warnings = await warningsOf(() =>
      spark.execute(`
        insert into w values (1, '50%_\\'', 1L, 1.5, 2.50, timestamp_millis(7)), (2, null, null, null, null, null);
        insert into w values (3, 'short', 3);
        insert into w (i, time) values (4, 4);
        insert into w select array(1, 2) as txt, timestamp_millis(5) as TIME, cast(5 as tinyint) as i, date '1970-01-02' as ts`),
    );
    expect(warnings).toEqual([]);
    expect(await stored()).toEqual([
      ["1", "50%_'", "1", "1.5", "2.50", "7"],
      ["2", null, null, null, null, null],
      ["3", "short", "3", null, null, null],
      ["4", null, "4", null, null, null],
      ["5", null, "5", null, "[1, 2]", "86400000"],
    ]);
  });

  test("one unknown name makes all go by position, with a warning", async () => {
    const df = spark.createDataFrame([[1, "a", 2]], ["time", "gg", "f"]);
    const warnings = await warningsOf(() =>
      df.write.format("iotdb").options(optionsOf(table)).mode("append").save(),
    );
    expect(warnings).toEqual([expect.stringContaining("gg into g, f into i")]);
    expect(await stored()).toEqual([["1", "a", "2", null, null, null]]);
  });

  test.each([
    ["insert into w values (1, 'a', 1, 1, 'a', 1, 1)", "7 columns, but the table has only 6"],
    ["insert into w select 1 as time, 'x' as i", "cannot safely take STRING"],
    ["insert into w (time, i) values (1, 3000000000)", "CAST_OVERFLOW"],
    ["insert into w (time, f) values (1, 1e300d)", "No row was stored"],
    ["insert into w (time, i) values (null, 1)", "time is null"],
    ["insert into w (time, j) values (1, 1)", "no column `j`"],
    ["insert overwrite w values (1, 'a')", "only be appended"],
    ["create table n using iotdb options (iotdb.table 'n') as select 1", "ever created"],
  ])("%s is refused", async (sql, words) => {
    await expect(spark.execute(sql)).rejects.toThrow(words);
    expect((await db.query(`select * from ${table}`)).numRows).toBe(0);
  });

  test("a missing table is not created", async () => {
    const saving = load("t").write.format("iotdb").options(optionsOf("absent")).save();
    await expect(saving).rejects.toMatchObject({ code: "UNKNOWN_TABLE" });
    await expect(db.describe("absent")).rejects.toMatchObject({ code: "UNKNOWN_TABLE" });
  });
});

test("a TsFile and a table are copied into each other, and joined", async () => {
  const original = await readTsFile(EXAMPLE);
  const columns = original.schema.fields
    .slice(1)
    .map(
      ({ name, metadata }) => `${name} ${metadata.get("tsfile.type")} ${metadata.get("category")}`,
    );
  await db.execute(`create table plant (${columns})`);
  load("plant").createOrReplaceTempView("plant");
  const copy = join(folder, "copy.tsfile");
  await spark.execute(
    `insert into plant select * from tsfile.\`${EXAMPLE}\`; create table copy using tsfile options (path ?) as select * from plant`,
    [copy],
  );

  expect(await python("select count(*) from plant")).toEqual([["4275"]]);
  const copied = await readTsFile(copy);
  expect(copied.schema.fields.map(({ metadata }) => metadata)).toEqual(
    original.schema.fields.map(({ metadata }) => metadata),
  );
  expect(cellsOf(copied)).toEqual(cellsOf(original));
  const joined = spark.sql(
    "select * from plant p join copy c using (time, site, device) where p.power <=> c.power",
  );
  expect(await joined.count()).toBe(4275);
});
