import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { FILE_FORMATS, FORMAT_NAMES } from "@tsfile-js/formats/internal/files";
import { describe, expect, test } from "vitest";
import { fixture, grid, PLANT, printed, scratchFolder, session } from "./support.js";

const spark = session();
const tokyo = session({ config: { "spark.sql.session.timeZone": "Asia/Tokyo" } });
const folder = scratchFolder();

function file(name, text) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

async function typesOf(df) {
  df.createOrReplaceTempView("t");
  return (await spark.sql("describe t").collect()).map((row) => `${row.col_name} ${row.data_type}`);
}

describe("a path's ending chooses the format", () => {
  const rows = spark.sql("select 'a,b' as text, 'c' as more");

  test.each(
    FORMAT_NAMES.flatMap((name) => FILE_FORMATS[name].extensions.map((ending) => [ending, name])),
  )("%s is %s", async (ending, format) => {
    const path = join(folder, `ending${ending}`);
    const options = format === "csv" ? { header: true } : {};
    await rows.write.options(options).save(path);
    expect(statSync(path).isFile()).toBe(true);
    const back = spark.read.options(options).load(path);
    expect(await back.collect()).toEqual([{ text: "a,b", more: "c" }]);
  });

  test(".tsv means tabs, unless a delimiter or the format is given", async () => {
    const path = file("tabs.tsv", "a\tb,c;d\n");
    expect(await grid(spark.read.load(path))).toEqual([
      ["_c0", "_c1"],
      ["a", "b,c;d"],
    ]);
    expect((await grid(spark.read.option("sep", ";").load(path)))[1]).toEqual(["a\tb,c", "d"]);
    expect((await grid(spark.read.option("delimiter", ";").load(path)))[1]).toEqual([
      "a\tb,c",
      "d",
    ]);
    expect((await grid(spark.read.csv(path)))[1]).toEqual(["a\tb", "c;d"]);
  });
});

describe("what is written reads back", () => {
  const typed =
    spark.sql(`select 9007199254740993L as id, 1.2f as f, -0.05 as m, X'00FF' as b, date '2024-02-29' as d,
    timestamp '2024-02-29 10:00:00.000001' as ts, array(1, null) as list, named_struct('a', 'é') as s, 7Y as tiny`);

  test.each(["parquet", "arrow"])("from %s, with every type", async (format) => {
    const path = join(folder, `typed.${format}`);
    await typed.write.save(path);
    const back = spark.read.load(path);
    expect(await typesOf(back)).toEqual(await typesOf(typed));
    expect(await printed(() => back.distinct().show(false))).toBe(
      await printed(() => typed.show(false)),
    );
  });

  test.each(["csv", "json", "parquet", "arrow"])("from partitions in %s", async (format) => {
    const [path, options] = [
      join(folder, format),
      format === "csv" ? { header: true, inferSchema: true } : {},
    ];
    const plant = spark.read.tsfile(PLANT).select("time", "site", "device", "power", "status");
    await plant.write.partitionBy("site")[format](path, options);
    const back = spark.read[format](path, options).select(
      "time",
      "site",
      "device",
      "power",
      "status",
    );
    expect([await back.count(), await back.except(plant).count()]).toEqual([4275, 0]);
  });

  test("with the connector's options", async () => {
    const path = join(folder, "connector");
    const narrow = spark.read.format("org.apache.iotdb.spark.tsfile").option("form", "narrow_form");
    const df = narrow.load(fixture("examples/f1.tsfile"));
    await df.write
      .format("tsfile")
      .options({ path, form: "narrow_form", FLOAT: "plain", BYTE_ARRAY: "PLAIN" })
      .save();
    expect(await grid(narrow.tsfile(path))).toEqual(await grid(df));
    await expect(df.write.option("INT32", "nope").mode("overwrite").save(path)).rejects.toThrow(
      "NOPE",
    );
  });
});

describe("CSV", () => {
  const text =
    't,a,A,,big,when,day,ok,pad\n1,1.5,x,,99999999999999999999,2024-01-01 10:00:00,2024-01-01,true, 1\n3000000000,2,"",q,1,2024-01-02,2024-01-02,FALSE,2 \n';
  const path = file("a.csv", text);

  test("is text without a header, unless options say more", async () => {
    expect(await spark.read.csv(path).select("_c0", "_c8").take(2)).toEqual([
      { _c0: "t", _c8: "pad" },
      { _c0: "1", _c8: " 1" },
    ]);
    const df = spark.read.option("header", true).option("inferSchema", "true").csv(path);
    expect(await typesOf(df)).toEqual([
      "t bigint",
      "a1 double",
      "A2 string",
      "_c3 string",
      "big decimal(20,0)",
      "when timestamp",
      "day date",
      "ok boolean",
      "pad double",
    ]);
    expect((await grid(df))[2]).toEqual([
      3_000_000_000n,
      2,
      null,
      "q",
      "1",
      new Date("2024-01-02"),
      new Date("2024-01-02"),
      false,
      2,
    ]);
  });

  test("takes a schema by position, and the session's zone", async () => {
    const df = tokyo.read
      .schema("at TIMESTAMP, n INT")
      .csv(file("b.csv", "1970-01-01 09:00:00;NA\n"), { sep: ";", nullValue: "NA" });
    expect(await df.collect()).toEqual([{ at: new Date(0), n: null }]);
  });

  test("keeps a formula text", async () => {
    const target = join(folder, "formula.csv");
    await spark.createDataFrame([["=1+1", 1]]).write.csv(target);
    expect(readFileSync(target, "utf8")).toBe("'=1+1,1\n");
    expect(await spark.read.csv(target).first()).toEqual({ _c0: "=1+1", _c1: "1" });
  });

  test.each([
    ["a long row", () => spark.read.csv(file("c.csv", "1,2\n1,2,3\n")), "line 2"],
    ["a misfit", () => spark.read.schema("n INT").csv(file("d.csv", "1\nx\n")), "to INT: x"],
    [
      "another header",
      () => spark.read.csv([path, file("e.csv", "b\n1\n")], { header: true }),
      "differs",
    ],
    ["an unknown option", () => spark.read.csv(path, { inferSchemas: true }), '"inferSchema"'],
    ["a mode that drops rows", () => spark.read.csv(path, { mode: "DROPMALFORMED" }), "FAILFAST"],
  ])("refuses %s", async (_, read, words) => {
    await expect(read().collect()).rejects.toThrow(words);
  });
});

test("JSON gets Spark's columns and types", async () => {
  const text =
    '{"z":1,"a":{"y":[1,2.5],"x":"s"},"m":1,"big":9007199254740993,"t":"2024-01-01T00:00:00Z"}\n{"z":null,"m":{"k":1},"n":"NaN"}\n{"n":1}';
  const df = spark.read.json(file("a.json", text));
  expect(await typesOf(df)).toEqual([
    "a struct<x:string,y:array<double>>",
    "big bigint",
    "m string",
    "n string",
    "t string",
    "z bigint",
  ]);
  expect((await grid(df.selectExpr("a.y[1]", "big", "m", "n"))).slice(1)).toEqual([
    [2.5, 9007199254740993n, "1", null],
    [null, null, '{"k":1}', "NaN"],
    [null, null, null, "1"],
  ]);
  await expect(spark.read.json(file("b.json", '{"a":1}\n{"a":}')).count()).rejects.toThrow(
    "line 2",
  );
});

test("Parquet files give the union of their columns, unless the types differ", async () => {
  const path = join(folder, "mixed");
  for (const query of ["select 1 as a", "select 'x' as b"])
    await spark.sql(query).write.mode("append").parquet(path);
  expect(await spark.sql(`select * from parquet.\`${path}\``).collect()).toEqual([
    { a: 1, b: null },
    { a: null, b: "x" },
  ]);
  await spark.sql("select 1.5d as a").write.mode("append").parquet(path);
  await expect(spark.read.parquet(path).count()).rejects.toMatchObject({ code: "SCHEMA_CONFLICT" });
});
