import { readdirSync } from "node:fs";
import { join } from "node:path";
import { inferSchema } from "@tsfile-js/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeSource } from "../dist/connectors/describe.js";
import { fixture, grid, PLANT, planOf, scratchFolder, session } from "./support.js";

const spark = session();
const berlin = session({ config: { "spark.sql.session.timeZone": "Europe/Berlin" } });
const folder = scratchFolder();
const F1 = fixture("examples/f1.tsfile");
const rowsOf = async (query) => (await grid(spark.sql(query))).slice(1);

test.each([
  [`temporary view v using tsfile options (path "${F1}")`, "device_1.sensor_1"],
  [
    `temp view v using org.apache.iotdb.spark.tsfile options (path = "${F1}", FORM = 'narrow_form')`,
    "device_name",
  ],
  [`table v using cn.edu.tsinghua.tsfile options ("path"="${F1}")`, "delta_object"],
  [
    `temporary table v using cn.edu.thu.tsfile options (path '${fixture("examples/three-devices.tsfile")}', delta_object_name "root.group.field.device")`,
    "group",
  ],
  [`table v using tsfile location '${F1}'`, "device_1.sensor_1"],
])("create or replace %s", async (rest, second) => {
  await spark.execute(`create or replace ${rest}`);
  expect((await spark.table("v").schema()).names[1]).toBe(second);
});

describe("parameters", () => {
  test("stay values", async () => {
    const value = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.constant("'); drop view v; --"),
      fc.boolean(),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.double().filter((x) => !Number.isSafeInteger(x)),
      fc.uint8Array(),
      fc.date({ min: new Date(-1e14), max: new Date(1e14), noInvalidDate: true }),
    );
    const property = fc.asyncProperty(value, async (given) => {
      expect(await spark.sql("select ? as a", [given]).first()).toEqual({ a: given });
      expect(await spark.sql("select :x as a, ':x' as b", { x: given }).first()).toEqual({
        a: given,
        b: ":x",
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("give paths, and reach the scan", async () => {
    await spark.execute("create or replace temp view p using tsfile options (path :path)", {
      path: PLANT,
    });
    expect(
      (await spark.sql("explain select * from p where site = ?", ["osaka"]).first()).plan,
    ).toContain("[site = 'osaka']");
  });

  test.each([
    ["select ?, ?", [1], "no value"],
    ["select ?", [1, 2], "2 values were given for 1"],
    ["select :a", { b: 1 }, ":a has no value"],
    ["select ?", [{}], "cannot be a value"],
  ])("%s with %j is refused", async (text, values, words) => {
    await expect(spark.sql(text, values).collect()).rejects.toThrow(words);
  });
});

describe("INSERT", () => {
  test("makes a declared table and adds to it, without being awaited", async () => {
    const path = join(folder, "readings");
    spark.sql(
      "create table readings (time bigint, unit string, v float, n int) using tsfile options (path ?)",
      [path],
    );
    expect(await spark.table("readings").count()).toBe(0);
    spark.sql("insert into readings values (1, 'a', 1.5, 2.9)");
    spark.sql("insert into readings (unit, time, n) values ('b', 2, 1), ('c', 2, 2L)");
    expect(await rowsOf("select * from readings order by unit")).toEqual([
      [1n, "a", 1.5, 2],
      [2n, "b", null, 1],
      [2n, "c", null, 2],
    ]);
    spark.sql("insert overwrite readings select * from readings where time = 2");
    expect(await spark.table("readings").count()).toBe(2);
  });

  test.each([
    ["values (1, 'a', 1, 3000000000)", "CAST_OVERFLOW"],
    ["values (1, 'a', 1e300, 1)", "CAST_OVERFLOW"],
    ["values (1, 'a', '1', 1)", "`v` is FLOAT, and cannot safely take STRING"],
    ["values (1, 'a')", "2 values for the 4 columns"],
    ["(time, unti) values (1, 'a')", '"unit"'],
    ["(unit) values ('a')", "time"],
  ])("refuses %s, and writes nothing", async (rest, words) => {
    await expect(spark.execute(`insert into readings ${rest}`)).rejects.toThrow(words);
    expect(readdirSync(join(folder, "readings"))).toHaveLength(1);
  });

  test("keeps a directory's form, table, tags and partitions", async () => {
    const [tree, table] = [join(folder, "tree"), join(folder, "table")];
    await spark.read.tsfile(F1).write.tsfile(tree);
    spark.read.tsfile(tree, true).createOrReplaceTempView("tree");
    await spark.execute("insert into tree values (9, 'device_3', 1, 2, 3)");
    expect(await rowsOf("select time, sensor_3 from tree where device_name = 'device_3'")).toEqual([
      [9n, 3],
    ]);

    await spark.read.tsfile(PLANT).write.partitionBy("site").tsfile(table, { table: "pumps" });
    await spark.execute(
      `insert overwrite tsfile.\`${table}\` (time, device, site, rpm) values (1, 'a', 'oslo', 5)`,
    );
    const { metadata, fields } = await inferSchema(table);
    expect([
      readdirSync(table),
      metadata.get("tsfile.table"),
      fields[1].metadata.get("category"),
    ]).toEqual([["site=oslo"], "pumps", "TAG"]);
  });

  test("needs a directory", async () => {
    await spark.read.tsfile(F1).write.tsfile(join(folder, "one.tsfile"));
    const insert = `insert into tsfile.\`${join(folder, "one.tsfile")}\` (time, \`device_1.sensor_1\`) values (9, 1)`;
    await expect(spark.execute(insert)).rejects.toThrow("single file");
    await expect(
      spark.execute("create temp view q as select 1; insert into q values (1)"),
    ).rejects.toThrow("not a query's result");
  });

  test("follows CREATE TABLE AS, in other formats too", async () => {
    await spark.execute(
      "create table c using parquet options (path ?) as select id from range(2)",
      [join(folder, "c")],
    );
    await spark.execute("insert into c select id + 2 from c");
    expect(await rowsOf("select * from c")).toEqual([[0n], [1n], [2n], [3n]]);
  });

  test("can be cancelled", async () => {
    const endless = spark.execute(
      "insert into c select sum(id % 2) from range(1000000000000)",
      [],
      { signal: AbortSignal.timeout(200) },
    );
    await expect(endless).rejects.toMatchObject({ code: "ABORTED" });
    await expect(spark.table("c").count()).resolves.toBe(4);
  });
});

test("EXPLAIN and SET show no secret", async () => {
  const source = `tsfile.\`${F1}\``;
  expect(await planOf(spark, `select * from ${source}`)).toContain("f1.tsfile");
  spark.conf.set("iotdb.password", "hunter2");
  expect(await rowsOf("set")).toEqual([["iotdb.password", "*********(redacted)"]]);
  expect(describeSource("tsfile", ["https://me:hunter2@host/a b?sig=hunter2"])).not.toContain(
    "hunter2",
  );
});

test.each(["ms", "us"])("a declared TIMESTAMP reads a TsFile's times in %s", async (unit) => {
  await spark.execute(
    `create or replace table timed (time timestamp, at timestamp, v int) using tsfile options (path ?, timePrecision ?);
     insert into timed values (timestamp_millis(1500), timestamp_millis(2500), 1)`,
    [join(folder, `timed-${unit}`), unit],
  );
  expect(await rowsOf("select * from timed")).toEqual([[new Date(1500), new Date(2500), 1]]);
});

test.each(["json", "csv", "parquet", "tsfile"])(
  "a %s table keeps the columns of its query",
  async (format) => {
    await spark.execute(
      `create or replace table kept using ${format} options (path ?) as select 9 as rpm, 1L as time, 'a' as site;
     insert into kept values (100, 2, 'b')`,
      [join(folder, `kept-${format}`)],
    );
    expect(await grid(spark.sql("select * from kept order by rpm"))).toEqual([
      ["rpm", "time", "site"],
      [9, 1n, "a"],
      [100, 2n, "b"],
    ]);
  },
);

test("a frame of days works also where days differ in length", async () => {
  const query = "select count(*) over (order by now() range interval 1 day preceding) as n";
  expect((await grid(berlin.sql(query))).slice(1)).toEqual([[1n]]);
  expect(await rowsOf(query)).toEqual([[1n]]);
});
