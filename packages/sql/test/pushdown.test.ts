import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { outcomeOf, queriesOver } from "./random-queries.js";
import { fixture, PLANT, planOf, scratchFolder, session } from "./support.js";

const pushing = session();
const plain = session({ config: { "tsfile.pushdown": false } });
const folder = scratchFolder();

pushing.read.tsfile(PLANT).createOrReplaceTempView("plant");
pushing.sql(
  "create temp view late as select time, device as unit, power from plant where time > 5",
);

describe("explain shows what reaches the scan", () => {
  test.each([
    ["select power from plant limit 3", /Columns: \[power\]\n.*\n.*PushedLimit: 3/],
    ["select * from (select * from late) where unit = 'a'", "[device = 'a', time > 5]"],
    ["select * from plant where timestamp_millis(time) >= '1970-01-01 00:00:01'", "[time >= 1000]"],
    [
      "select * from plant where time < unix_millis(timestamp '1970-01-02') + 1",
      "[time < 86400001]",
    ],
    [
      "select * from plant where rpm > 1449.5 and startswith(site, 'a_')",
      "[rpm > 1449, site LIKE 'a\\\\_%']",
    ],
    [
      "select * from (select site, avg(rpm) from plant group by 1) where site = 'a'",
      "[site = 'a']",
    ],
    [
      "select * from (select site, rank() over (partition by site order by rpm) from plant) where site = 'a'",
      "[site = 'a']",
    ],
    [
      "select * from (select site, rank() over (order by rpm) from plant) where site = 'a'",
      "PushedFilters: []",
    ],
    [
      "select * from plant where site = 'a' and abs(rpm) > 1 or site = 'b'",
      /Filter .*\[\(site = 'a' OR site = 'b'\)\]/s,
    ],
    [
      "select time from (select * from plant union all select * from plant) where rpm = 1",
      /(Columns: \[time\]\n.*\[rpm = 1\][^]*){2}/,
    ],
    [
      "select * from plant a left join plant b on a.rpm = 1 and b.rpm = 2",
      /Filters: \[\][^]*\[rpm = 2\]/,
    ],
    [
      "select device, count(*), max(power) from plant where time > 5 group by 1",
      /totals of.*\n.*\[device, count\(1\), max\(power\)\]/,
    ],
    ["select distinct site from plant", "Scan totals of"],
    ["select count(*) from plant where power > 5", "Scan totals of"],
    ["select rpm, count(*) from plant group by 1", "PushedGroups: [rpm]"],
    ["select time, count(*) from plant group by 1", "Scan tsfile"],
  ])("%s", async (query, expected) => {
    expect(await planOf(pushing, query)).toMatch(expected);
  });

  test("and nothing with pushdown off", async () => {
    const plan = await planOf(
      plain,
      `select count(*) from tsfile.\`${PLANT}\` where time > 5 limit 1`,
    );
    expect(plan).toMatch(/Scan tsfile.*\n.*\[time, site, .*\n.*PushedFilters: \[\]\n$/);
  });
});

test("statistics spare the pages", async () => {
  const bytes = readFileSync(fixture("examples/f4.tsfile"));
  let count = 0;
  const slice = (start, end) => ((count += end - start), bytes.subarray(start, end));
  pushing.read.tsfile({ byteLength: bytes.length, slice }, true).createOrReplaceTempView("f4");
  const rows = await pushing
    .sql("select count(sensor_1) as n, max(sensor_1) as top from f4")
    .collect();
  expect(rows).toEqual([{ n: 800_000n, top: 799_998 }]);
  expect(count).toBeLessThan(bytes.length / 2);
});

const iotdbCases = JSON.parse(readFileSync(fixture("iotdb-data/cases.json"), "utf8"));
const NARROW = { form: "narrow" };

/** Between them: deletions, overlaps, lossy encodings, NaN, nulls, partitions and every version. */
const SOURCES = [
  [PLANT, { timeAs: "timestamp" }],
  [join(folder, "parts"), {}],
  [[PLANT, PLANT], { merge: true }],
  ...iotdbCases.map(({ source, args }) => [
    fixture(`iotdb-data/${source}`),
    args.includes("--table") ? { table: args[args.indexOf("--table") + 1] } : NARROW,
  ]),
  ...Object.entries({
    "v4-table/java-2.4.0-table": {},
    "v4-table/java-2.4.0-table-edges": {},
    "v4-table/java-2.4.0-table-null-rows": {},
    "v4-table/java-2.4.0-table-null-tags": {},
    "v4-tree/java-2.4.0-aligned-nulls": NARROW,
    "v4-tree/java-2.4.0-decimals": {},
    "v4-tree/java-2.4.0-edge-floats": {},
    "v4-tree/java-2.4.0-edge-integers": {},
    "v4-tree/java-2.4.0-codecs-pages": NARROW,
    "v4-tree/java-2.4.0-types-by-device": {},
    "v4-tree/java-2.4.0-plant": { deltaObjectName: "root.a.b.c" },
    "v3/java-1.1.3-aligned-missing-chunk": NARROW,
    "v3/java-0.12.6-codecs-pages": NARROW,
    "cpp/cpp-2.5.0-edge-floats": {},
    "cpp/cpp-2.5.0-table-edges": {},
    "cpp/cpp-2.1.5-table-null-rows": {},
    "legacy/java-0.9.3-late-column": NARROW,
  }).map(([name, options]) => [fixture(`${name}.tsfile`), options]),
];
await pushing.read.tsfile(PLANT).write.partitionBy("site").tsfile(join(folder, "parts"));

test.each(SOURCES)(
  "random queries on %s give the same rows with pushdown on and off",
  async (source, options) => {
    for (const spark of [pushing, plain])
      spark.read.tsfile(source, options).createOrReplaceTempView("t");
    const { fields } = await plain.table("t").schema();
    const queries = queriesOver(fields, await plain.table("t").collect());
    const property = fc.asyncProperty(queries, async (query) => {
      expect(await outcomeOf(pushing.sql(query))).toEqual(await outcomeOf(plain.sql(query)));
    });
    await fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
  },
);

test("a sum or a cast beyond BIGINT is an error with Spark's name", async () => {
  const file = join(folder, "large.tsfile");
  await plain
    .sql("select id as time, 9223372036854775807 as v from range(2)")
    .write.tsfile(file, { device: "root.d" });
  for (const spark of [pushing, plain]) {
    const sums = spark.read.tsfile(file, true).groupBy().sum("v");
    await expect(sums.collect()).rejects.toThrow("[ARITHMETIC_OVERFLOW]");
  }
  await expect(plain.execute("select bigint(13835058055282163710)")).rejects.toThrow(
    "[CAST_OVERFLOW]",
  );
});

test("a constant condition does not reach below an aggregate without keys", async () => {
  expect(await pushing.sql("select count(*) from plant having false").collect()).toEqual([]);
  expect(await planOf(pushing, "select * from plant where rpm = 1 or false")).toContain("OR false");
});
