import { join } from "node:path";
import { writeTsFile } from "@tsfile-js/core";
import { tableFromArrays } from "apache-arrow";
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { fixture, planOf, scratchFolder, session } from "./support.js";

const spark = session();
const folder = scratchFolder();
const HOUR = 3_600_000;
const TICKS_PER_MS = { ms: 1n, us: 1000n, ns: 1_000_000n };
const UNITS = ["ms", "us", "ns"] as const;
const CHANGES = [Date.UTC(2025, 2, 30, 1), Date.UTC(2025, 9, 26, 1)];

const berlin = new Intl.DateTimeFormat("sv-SE", {
  timeZone: "Europe/Berlin",
  dateStyle: "short",
  timeStyle: "medium",
});

let seed = 18;
const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;

/** In milliseconds: around 1970 and both changes of clocks, on quarters of an hour and beside them. */
const MILLIS = [
  ...new Set(
    [0, ...CHANGES].flatMap((middle) =>
      Array.from({ length: 150 }, () => middle + ((random(240) - 120) * HOUR) / 4 - random(2)),
    ),
  ),
].sort((a, b) => a - b);

/** A time that is just before a quarter of an hour is so by a single tick. */
const ticksOf = (unit) =>
  MILLIS.map((ms) =>
    ms % 1000 === 0 ? BigInt(ms) * TICKS_PER_MS[unit] : BigInt(ms + 1) * TICKS_PER_MS[unit] - 1n,
  );

const rowsOf = async (query) => (await spark.sql(query).collect()).map(Object.values);
const valuesOf = async (query) => (await rowsOf(query)).flat();

let warnings;
beforeEach(async () => {
  warnings = [];
  vi.spyOn(console, "warn").mockImplementation((message) => warnings.push(message));
  await spark.execute("reset; set time zone 'Europe/Berlin'");
});
afterEach(() => vi.restoreAllMocks());

beforeAll(async () => {
  for (const unit of UNITS) {
    const path = join(folder, `${unit}.tsfile`);
    const rows = { time: BigInt64Array.from(ticksOf(unit)), v: Float64Array.from(MILLIS.keys()) };
    await writeTsFile(tableFromArrays(rows), path, { table: "t", tags: [] });
    spark.read.tsfile(path, { timePrecision: unit }).createOrReplaceTempView(unit);
  }
});

describe.each(UNITS.flatMap((unit) => [true, false].map((pushes) => [unit, pushes] as const)))(
  "times in %s, with pushdown %s",
  (unit, pushes) => {
    beforeEach(() => spark.conf.set("tsfile.pushdown", pushes));

    test("fall into local days and hours as in a plain loop", async () => {
      const counts = new Map();
      for (const ms of MILLIS) {
        const key = berlin.format(ms).slice(0, 13);
        counts.set(key, (counts.get(key) ?? 0n) + 1n);
      }
      const query = `select date_format(time, 'yyyy-MM-dd HH'), count(*) from ${unit} group by 1 order by 1`;
      expect(await rowsOf(query)).toEqual([...counts]);
      const starts = new Set(MILLIS.map((ms) => Math.floor(ms / HOUR) * HOUR));
      for (const key of ["date_trunc('hour', time)", "window(time, '1 hour').start"]) {
        const [shown, group] = key.startsWith("window")
          ? ["window.start", key.slice(0, -6)]
          : [key, 1];
        const found = await valuesOf(`select ${shown} from ${unit} group by ${group} order by 1`);
        expect(found.map(Number)).toEqual([...starts]);
      }
    });

    test("compare with dates as in a plain loop", async () => {
      const times = ticksOf(unit).map((ticks) => (ticks * 1_000_000n) / TICKS_PER_MS[unit]);
      const nanos = (text, extra = 0n) => BigInt(Date.parse(text)) * 1_000_000n + extra;
      const midnight = nanos("2025-03-30T00:00+01:00");
      const cases = {
        "'2025-03-30'": midnight,
        "date '2025-03-30'": midnight,
        "timestamp '2025-03-31 00:00:00' - interval 1 day": midnight,
        "make_date(2025, 3, 30)": midnight,
        "'1969-12-31T23:59:59.999999999Z'": -1n,
        "timestamp '1969-12-31 23:59:59.9995Z'": -500_000n,
        "'9999-01-01'": nanos("9999-01-01T00:00+01:00"),
      };
      for (const [text, bound] of Object.entries(cases)) {
        const tests = { ">=": (t) => t >= bound, ">": (t) => t > bound, "=": (t) => t === bound };
        const parts = Object.keys(tests).map(
          (op) => `select '${op}', count(*) from ${unit} where time ${op} ${text}`,
        );
        const expected = Object.entries(tests).map(([op, passes]) => [
          op,
          BigInt(times.filter(passes).length),
        ]);
        expect(Object.fromEntries(await rowsOf(parts.join(" union all "))), text).toEqual(
          Object.fromEntries(expected),
        );
      }
    });

    test("give RANGE frames of hours, and of days on the calendar", async () => {
      const times = ticksOf(unit);
      const countWithin = (reach) =>
        times.map((time, row) => {
          const start = time - BigInt(reach(MILLIS[row])) * TICKS_PER_MS[unit];
          return BigInt(times.filter((other) => other >= start && other <= time).length);
        });
      // The same clock time on the day before, or the one after it if the clocks skipped that.
      const day = (ms) => {
        const clock = (at) => berlin.format(at).slice(11);
        return ([24, 23, 25].find((hours) => clock(ms - hours * HOUR) === clock(ms)) ?? 23) * HOUR;
      };
      const frame = (order, bounds) =>
        valuesOf(
          `select count(*) over (order by time ${order} range between ${bounds}) from ${unit} order by time`,
        );
      const back = (span) => `interval ${span} preceding and current row`;
      expect(await frame("", back("90 minutes"))).toEqual(countWithin(() => 1.5 * HOUR));
      expect(await frame("", back("24 hours"))).toEqual(countWithin(day));
      expect(await frame("desc", "current row and interval 1 day following")).toEqual(
        countWithin(day),
      );
    });
  },
);

test.each(UNITS)("dates and buckets in %s reach the scan", async (unit) => {
  const filtered = await planOf(
    spark,
    `select v from ${unit} where time between '2025-03-30' and now() - interval 1 day`,
  );
  expect(filtered).toContain(
    String(BigInt(Date.parse("2025-03-30T00:00+01:00")) * TICKS_PER_MS[unit]),
  );
  expect(filtered).not.toMatch(/^\W*Filter/m);
  for (const key of ["date_trunc('day', time)", "window(time, '1 hour')"]) {
    expect(await planOf(spark, `select avg(v) from ${unit} group by ${key}`)).toContain(
      "totals of",
    );
  }
});

test("the unit is known through aliases, joins, subqueries and functions that pick a value", async () => {
  const last = new Date(MILLIS.at(-1));
  const queries = [
    "select max(t) t from (select time t from us)",
    "select max_by(time, v) t from ns",
    "select (select max(time) from us) t",
    "select max(t) t from (select lag(time, 0) over (order by v) t from us)",
    "select max(time) t from us a full join us b using (time)",
    "select max(time) t from (select time from ms union all select time from ns)",
  ];
  for (const query of queries) {
    expect(await valuesOf(`select t + interval 0 seconds from (${query})`), query).toEqual([last]);
  }
  expect(await valuesOf("select typeof(t) from (select max(time) t from us)")).toEqual(["bigint"]);
  await expect(rowsOf("select hour(time + 1) from us")).rejects.toThrow(
    "is BIGINT where TIMESTAMP",
  );
});

test("times of different units meet in the finer one", async () => {
  const whole = BigInt(MILLIS.filter((ms) => ms % 1000 === 0).length);
  expect(await valuesOf("select count(*) from ms join ns using (time)")).toEqual([whole]);
});

test("text of digits stays a count, also in a list of dates", async () => {
  const [first, second] = MILLIS.slice(-2);
  const list = `'${first}', '${new Date(second).toISOString()}'`;
  expect(await valuesOf(`select count(*) from ms where time in (${list})`)).toEqual([2n]);
  await expect(rowsOf("select * from ms where time > '2025-13-01'")).rejects.toThrow("TIMESTAMP");
});

test("a cast counts seconds and warns, and no hint suggests one", async () => {
  const count = await valuesOf(
    "select count(*) from ms where time >= cast(timestamp '2025-10-01' as bigint)",
  );
  expect(count).toEqual([BigInt(MILLIS.filter((ms) => ms > 2e9).length)]);
  await rowsOf("select cast(time as timestamp) from us where time = 0");
  expect(warnings).toEqual([
    expect.stringContaining("`time` counts milliseconds, but is compared with seconds"),
    expect.stringContaining("`time` counts microseconds, but is taken for seconds"),
  ]);
  await expect(rowsOf("select * from ms where time + 1 > now()")).rejects.toThrow(
    /^(?!.*CAST).*timestamp_millis/s,
  );
});

test.each(UNITS)("INSERT puts dates in a table's %s", async (unit) => {
  await spark.execute(
    `create or replace table added (time bigint, v int) using tsfile options (path ?, timePrecision ?);
     insert into added values (timestamp '2025-03-30 03:00:00', 1);
     insert into added values ('2025-03-30 04:00:00', 2);
     insert into added values (date '2025-03-31', 3);
     insert into added select max(time), 4 from ms;
     insert into added values (7, 0)`,
    [join(folder, `added-${unit}`), unit],
  );
  const millis = [0, 1, 21].map((hours) => CHANGES[0] + hours * HOUR).concat(MILLIS.at(-1));
  const ticks = millis.map((ms) => BigInt(ms) * TICKS_PER_MS[unit]);
  expect(await valuesOf("select time from added order by v")).toEqual([7n, ...ticks]);
  expect(warnings).toEqual([]);
  await spark.execute("insert into added values (cast(now() as bigint), 5)");
  expect(warnings).toEqual([expect.stringContaining("lands in 1970")]);
});

test("read options follow a table", async () => {
  const tree = fixture("v4-tree/java-2.4.0-plain-time.tsfile");
  const { names } = await spark
    .sql(`select t.* from tsfile.\`${tree}\` with (form = 'narrow') t`)
    .schema();
  expect(names.slice(0, 2)).toEqual(["time", "device_name"]);
  const query = "select max(time) from us with (timeAs = 'timestamp', timePrecision 'ns')";
  expect(await valuesOf(query)).toEqual([new Date(Math.floor(MILLIS.at(-1) / 1000))]);
  await expect(rowsOf("with q as (select 1) select * from q with (form = 'wide')")).rejects.toThrow(
    "takes no read options",
  );
});
