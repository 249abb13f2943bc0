// Where Spark has the same call, the expected names and values are Spark's.
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { col, expr, functions as F, lit, SparkSession, Window } from "../dist/index.js";
import { fixture, grid, PLANT, printed, scratchFolder, session } from "./support.js";

const spark = session();
const folder = scratchFolder();
const df = spark.createDataFrame(
  [
    [1, "a", 1.5, 10, true],
    [2, "a", NaN, null, null],
    [3, "b", null, 30, false],
    [4, null, 4, 40, true],
  ],
  "time BIGINT, k STRING, v DOUBLE, n INT, f BOOLEAN",
);
const names = async (frame) => (await frame.schema()).names;
const column = async (frame) => (await grid(frame)).slice(1).map(([value]) => value);
const times = async (frame) => (await column(frame.select("time"))).map(Number);

describe("columns", () => {
  test("are selected, added, replaced, renamed and dropped", async () => {
    const changed = df
      .withColumn("N", col("n").plus(1))
      .withColumn("z", lit("x"))
      .withColumnRenamed("k", "key")
      .drop("f", "none", df.col("v"));
    expect(await changed.first()).toEqual({ time: 1n, key: "a", N: 11, z: "x" });
    expect(await df.selectExpr("n * 2 as twice", "upper(k)").first()).toEqual({
      twice: 20,
      "upper(k)": "A",
    });
    expect(await names(df.select(["k"], col("*")).toDF(..."abcdef"))).toEqual([..."abcdef"]);
  });

  test("get Spark's names", async () => {
    const [n, k] = [col("n"), col("k")];
    const picked = df.select(
      n.notEqual(1),
      n.between(1, 2),
      k.isin("a", "b"),
      k.substr(1, 1),
      F.when(col("f"), 1).otherwise(2),
      n.cast("string"),
      F.log("n"),
      F.struct("k", "n"),
      lit(1.5),
    );
    expect(await names(picked)).toEqual([
      "(NOT (n = 1))",
      "((n >= 1) AND (n <= 2))",
      "(k IN (a, b))",
      "substr(k, 1, 1)",
      "CASE WHEN f THEN 1 ELSE 2 END",
      "n",
      "ln(n)",
      "struct(k, n)",
      "1.5",
    ]);
    expect(await df.agg(F.countDistinct("k"), F.mean("n"), F.count("*")).first()).toEqual({
      "count(DISTINCT k)": 2n,
      "avg(n)": 80 / 3,
      "count(1)": 4n,
    });
  });

  test("with dots take backquotes", async () => {
    const wide = spark.read.tsfile(fixture("examples/f1.tsfile"));
    const name = "`device_1.sensor_1`";
    expect(await wide.where(col(name).gt(1.2)).select(name).count()).toBe(4);
    expect(await names(wide.select("time", name).withColumnRenamed(name, "s"))).toEqual([
      "time",
      "s",
    ]);
    await expect(wide.select("device_1.sensor_1").count()).rejects.toThrow(name);
    await expect(wide.select("sensor_1").count()).rejects.toThrow("narrow form");
  });

  test("that differ only in case are kept, and an exact match wins", async () => {
    const twins = spark.createDataFrame([{ t: 1, T: 2 }]);
    expect(await twins.distinct().collect()).toEqual([{ t: 1n, T: 2n }]);
    expect(await twins.select("t").collect()).toEqual([{ t: 1n }]);
    expect(await twins.select(twins.col("T")).collect()).toEqual([{ T: 2n }]);
    expect(await twins.withColumn("u", F.expr("T * 2")).drop("t").collect()).toEqual([{ u: 4n }]);
    expect(await twins.toDF("a", "b").where("a < b").count()).toBe(1);
  });

  test("every function names one that SQL has", async () => {
    const own = ["col", "lit", "expr", "when", "call_function"];
    for (const [name, make] of Object.entries(F).filter(([name]) => !own.includes(name))) {
      const error = await df
        .select(make(name === "ntile" ? 2 : "k", ...Array(Math.max(0, make.length - 1)).fill("k")))
        .schema()
        .catch((error) => error);
      expect(error.message ?? "", name).not.toContain("is unknown");
    }
  });
});

describe("rows", () => {
  test("are filtered by a Column, by text, and by a column that select left out", async () => {
    expect(
      await times(
        df.filter(
          col("n")
            .geq(30)
            .and(col("f").not().or(col("k").isNull())),
        ),
      ),
    ).toEqual([3, 4]);
    expect(await times(df.select("time").where("k = ? and n < ?", ["a", 20]))).toEqual([1]);
    expect(() => df.filter(col("n") > 3)).toThrow("gt(1)");
  });

  test("are sorted and cut", async () => {
    expect(await times(df.orderBy(F.desc("n")))).toEqual([4, 3, 1, 2]);
    expect(
      await times(df.sort(col("k").asc_nulls_last(), col("time").desc()).offset(1).limit(2)),
    ).toEqual([1, 3]);
    expect(await df.orderBy("v").take(1)).toMatchObject([{ v: null }]);
    expect(await df.limit(0).first()).toBeUndefined();
  });

  test("lose their repeats", async () => {
    expect(await df.union(df).distinct().count()).toBe(4);
    expect(await times(df.dropDuplicates(["k"]).orderBy("time"))).toEqual([1, 3, 4]);
  });

  test("see windows", async () => {
    const byKey = Window.partitionBy("k").orderBy("time");
    const recent = Window.orderBy("time").rowsBetween(-1, Window.currentRow);
    const all = Window.orderBy("time").rangeBetween(Window.unboundedPreceding, 1);
    const seen = df
      .orderBy("time")
      .select(
        "time",
        F.lag("n").over(byKey).as("lag"),
        F.sum("n").over(recent).as("two"),
        F.count("*").over(all).as("seen"),
      );
    expect((await grid(seen.orderBy("time"))).slice(1)).toEqual([
      [1n, null, 10n, 2n],
      [2n, 10, 10n, 3n],
      [3n, null, 30n, 4n],
      [4n, null, 70n, 4n],
    ]);
  });

  test("outlast a long chain of steps", async () => {
    let chain = spark.range(1);
    for (let step = 0; step < 300; step++) chain = chain.withColumn("id", col("id").plus(1));
    expect(await chain.collect()).toEqual([{ id: 300n }]);
  });
});

describe("groups", () => {
  test("are aggregated", async () => {
    expect(await grid(df.groupBy("k").max().orderBy("k"))).toEqual([
      ["k", "max(time)", "max(v)", "max(n)"],
      [null, 4n, 4, 40],
      ["a", 2n, NaN, 10],
      ["b", 3n, null, 30],
    ]);
    expect(
      await df.groupBy(col("time").mod(2).as("odd")).agg({ n: "sum" }).orderBy("odd").first(),
    ).toEqual({ odd: 0n, "sum(n)": 40n });
    expect(await column(df.rollup("k").count().select("count").orderBy("count"))).toEqual([
      1n,
      1n,
      2n,
      4n,
    ]);
  });

  test("are made by time", async () => {
    const windows = df
      .groupBy(F.window(F.timestamp_seconds("time"), "2 seconds"))
      .agg(F.collect_list("n").as("all"));
    expect(await windows.orderBy("window.start").offset(1).first()).toEqual({
      window: { start: new Date(2000), end: new Date(4000) },
      all: [30],
    });
  });

  test("are pivoted", async () => {
    expect(await grid(df.groupBy("k").pivot("f").sum("n").orderBy("k"))).toEqual([
      ["k", "null", "false", "true"],
      [null, null, null, 40n],
      ["a", null, null, 10n],
      ["b", null, 30n, null],
    ]);
    const two = df.groupBy().pivot("k", ["b", "z"]).agg(F.count("time"), F.max("n").as("m"));
    expect(await two.first()).toEqual({
      "b_count(time)": 1n,
      b_m: 30,
      "z_count(time)": null,
      z_m: null,
    });
  });

  test("describe", async () => {
    expect(await grid(df.describe().drop("time"))).toEqual([
      ["summary", "k", "v", "n"],
      ["count", "3", "3", "3"],
      ["mean", null, "NaN", "26.666666666666668"],
      ["stddev", null, "NaN", expect.stringMatching(/^15\.2752523165194/)],
      ["min", "a", "1.5", "10"],
      ["max", "b", "NaN", "40"],
    ]);
  });

  test.each(["true", "false"])(
    "describe of many columns is that of few, where %s",
    async (rows) => {
      const values = ["k", "v", "n", "string(n)", "float(n / 7)", "cast(n / 7 as decimal(9, 3))"];
      const few = df.filter(rows).selectExpr(...values.map((value, i) => `${value} c${i}`));
      const names = Array.from({ length: 300 }, (_, i) => (i % 7) % values.length);
      const many = few.selectExpr(...names.map((column, i) => `c${column} d${i}`));
      const [, ...lines] = await grid(few.describe());
      expect(await grid(many.describe())).toEqual([
        ["summary", ...names.map((_, i) => `d${i}`)],
        ...lines.map(([statistic, ...texts]) => [
          statistic,
          ...names.map((column) => texts[column]),
        ]),
      ]);
    },
  );
});

describe("two DataFrames", () => {
  const other = spark.createDataFrame([
    { k: "a", n: 1 },
    { k: "z", n: 2 },
  ]);

  test.each(
    Object.entries({ inner: 2, left_outer: 4, right: 3, outer: 5, leftsemi: 2, left_anti: 2 }),
  )("join as %s", async (type, rows) => {
    expect(await df.join(other, "k", type).count()).toBe(rows);
    expect(await df.join(other, df.col("k").equalTo(other.col("k")), type).count()).toBe(rows);
  });

  test("keep their columns apart", async () => {
    const joined = df.join(other, df.col("k").equalTo(other.col("k")));
    expect(await column(joined.select(other.col("n")))).toEqual([1n, 1n]);
    expect(await names(joined.drop(other.col("k")))).toEqual(["time", "k", "v", "n", "f", "n"]);
    await expect(joined.select("n").count()).rejects.toThrow("ambiguous");
    const pairs = df.alias("a").join(df.alias("b"), expr("a.time = b.time + 1"));
    expect(await column(pairs.select("b.n").orderBy("a.time"))).toEqual([10, null, 30]);
    const early = df.where("time < 3");
    expect(await df.join(early, df.col("time").gt(early.col("time"))).count()).toBe(5);
    await expect(df.join(df, df.col("n").equalTo(df.col("n"))).count()).rejects.toThrow("alias");
  });

  test("unite by position or by name", async () => {
    expect(await column(df.select("k", "n").union(other).select("n"))).toEqual([
      10n,
      null,
      30n,
      40n,
      1n,
      2n,
    ]);
    expect(await df.select("n", "k").unionByName(other).offset(5).collect()).toEqual([
      { n: 2n, k: "z" },
    ]);
    expect(await other.unionByName(df.select("time", "k"), true).offset(5).collect()).toEqual([
      { k: null, n: null, time: 4n },
    ]);
    await expect(other.unionByName(df).count()).rejects.toThrow("`time`");
  });
});

test("missing values are filled or dropped", async () => {
  expect(await df.na.fill(2.7).offset(1).first()).toEqual({
    time: 2n,
    k: "a",
    v: 2.7,
    n: 2,
    f: null,
  });
  expect(await column(df.na.fill("z", ["k", "n"]).select("k"))).toEqual(["a", "a", "b", "z"]);
  expect(await df.na.fill({ n: "7", f: true }).offset(1).first()).toMatchObject({
    v: NaN,
    n: 7,
    f: true,
  });
  expect(await times(df.na.drop())).toEqual([1]);
  expect(await times(df.na.drop(4))).toEqual([1, 3, 4]);
  expect(await times(df.na.drop("all", ["v", "n"]))).toEqual([1, 3, 4]);
  await expect(df.na.drop(["nn"]).count()).rejects.toThrow('"n"');
});

describe("forms", () => {
  test.each(["examples/f1", "examples/two-devices", "v4-tree/java-2.4.0-names-backquoted"])(
    "of %s turn into each other",
    async (name) => {
      const [wide, narrow] = [false, true].map((form) =>
        spark.read.tsfile(fixture(`${name}.tsfile`), form),
      );
      expect(await grid(wide.toNarrow())).toEqual(await grid(narrow));
      expect(await grid(narrow.toWide())).toEqual(await grid(wide));
    },
  );

  test("lose no row and round no value", async () => {
    const narrow = spark.read.tsfile(fixture("examples/f1.tsfile"), true);
    await expect(narrow.union(narrow).toWide().count()).rejects.toThrow("the same time");
    const mixed = spark.createDataFrame([{ time: 1, "a.s": 1, "b.s": 0.5 }]);
    await expect(mixed.toNarrow().count()).rejects.toThrow("BIGINT and `b.s` is DOUBLE");
  });
});

test("a cache outlasts its file until it is dropped", async () => {
  const path = join(folder, "cached.tsfile");
  copyFileSync(PLANT, path);
  const plant = spark.read.tsfile(path).cache();
  const pumps = plant.where("device like 'pump%'").groupBy("site").count().orderBy("site");
  plant.createOrReplaceTempView("kept");
  const before = await pumps.collect();
  rmSync(path);
  expect(await pumps.collect()).toEqual(before);
  expect(
    await spark.sql("select * from kept a join kept b using (time, site, device)").count(),
  ).toBe(4275);
  plant.unpersist();
  await expect(pumps.collect()).rejects.toMatchObject({ code: "NOT_FOUND" });
  await expect(spark.table("kept").count()).rejects.toMatchObject({ code: "NOT_FOUND" });
});

test("show and printSchema print as Spark does", async () => {
  expect(await printed(() => df.select("time", "k").show(1, true, true))).toBe(
    "-RECORD 0---\n time | 1   \n k    | a   \nonly showing top 1 row",
  );
  expect(await printed(() => spark.createDataFrame([{ a: { y: [0.5] } }]).printSchema())).toBe(`root
 |-- a: struct (nullable = true)
 |    |-- y: array (nullable = true)
 |    |    |-- element: double (containsNull = true)
`);
  expect(await printed(() => spark.range(3).limit(1).explain())).toContain("PushedLimit: 1");
});

test("the builder gives one local session until it is stopped", async () => {
  const first = SparkSession.builder().appName("a").master("local[*]").getOrCreate();
  const again = SparkSession.builder()
    .config("spark.sql.session.timeZone", "Asia/Tokyo")
    .getOrCreate();
  expect(again).toBe(first);
  expect(await printed(() => first.sql("select timestamp_millis(0)").show())).toContain(
    "1970-01-01 09:00:00",
  );
  await first.stop();
  expect(SparkSession.builder().getOrCreate()).not.toBe(first);
  expect(() => SparkSession.builder().master("yarn").getOrCreate()).toThrow("sc://");
  expect(() => spark.conf.set("spark.sql.ansi.enabled", false)).toThrow("can only be true");
  expect(() => spark.conf.set("spark.sql.legacy.x", true)).toThrow("not supported");
});

test("a filter and a sort may use columns that select has left out", async () => {
  const picked = df.select("k").filter("n > 5").filter("time < 4").orderBy(col("time").desc());
  expect(await grid(picked)).toEqual([["k"], ["b"], ["a"]]);
});

test("a filter may use a column that was replaced or dropped", async () => {
  const pairs = spark.sql("select * from values (1, 10), (2, 20) t(a, b)");
  const before = pairs.col("a");
  const changed = pairs.withColumn("a", before.plus(1)).withColumn("c", lit(0)).drop("b");
  const kept = changed.filter(before.equalTo(2)).filter("a = 3 and b = 20");
  expect(await kept.collect()).toEqual([{ a: 3, c: 0 }]);
  await expect(changed.select(before).collect()).rejects.toThrow("was replaced");
  await expect(changed.distinct().filter("b = 20").collect()).rejects.toThrow("no column `b`");
});

test("a value that is picked from a column of times is still a time", async () => {
  const picks = ["min", "max", "first", "last"].map((name) => `${name}(time)`);
  const plant = spark.read.tsfile(PLANT, { timePrecision: "us" });
  const { fields } = await plant.selectExpr(...picks, "count(time)", "max(rpm)").schema();
  const time = { "tsfile.type": "TIMESTAMP", "tsfile.precision": "us" };
  const notes = fields.map(({ metadata }) => Object.fromEntries(metadata));
  expect(notes).toEqual([time, time, time, time, {}, {}]);
});
