import { join } from "node:path";
import { writeTsFile } from "@tsfile-js/core";
import { tableFromArrays } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { allowedFolder, ask } from "./support.js";

const RANGE = { from: 1_700_000_040_000, to: 1_700_000_160_000 };
const TICKS = { ms: 1n, us: 1000n, ns: 1_000_000n };

const folder = allowedFolder();
const files = [];
for (const [unit, ticks] of Object.entries(TICKS)) {
  const [from, to] = [RANGE.from, RANGE.to].map((millis) => BigInt(millis) * ticks);
  const time = BigInt64Array.of(from - 1n, from, to - 1n, to, to + 1n);
  const path = join(folder, `${unit}.tsfile`);
  await writeTsFile(tableFromArrays({ time, v: Int32Array.of(1, 2, 3, 4, 5) }), path);
  files.push({ name: unit, path, timePrecision: unit });
  // SQL's own timestamps have only microseconds.
  if (unit === "ns") continue;
  files.push({ name: `${unit}_stamps`, path, timePrecision: unit, timeAs: "timestamp" });
}
const table = (sql: string) => ask({ files }, { sql, format: "table" }, RANGE);

describe.each(files.map(({ name }) => name))("on %s", (name) => {
  test.each([
    "$__timeFilter(time)",
    "$__timeFilter( t.`time` )",
    "time between $__timeFrom() and $__timeTo()",
    "$__timeFrom <= time and time <= $__timeTo(time)",
  ])("%s has both ends and no more", async (condition) => {
    expect((await table(`select v from ${name} t where ${condition}`)).rows).toEqual([
      [2],
      [3],
      [4],
    ]);
  });

  test("$__timeGroup gives the start of each bucket", async () => {
    const sql = `select $__timeGroup(time, $__interval) as time, sum(v) from ${name} group by 1 order by 1`;
    expect((await table(sql)).rows).toEqual([
      [RANGE.from - 60_000, 1n],
      [RANGE.from, 2n],
      [RANGE.to - 60_000, 3n],
      [RANGE.to, 9n],
    ]);
  });

  test("times reach Grafana in nanoseconds, exactly", async () => {
    const { tables } = await ask({ files }, { sql: `select time, v from ${name}` }, RANGE);
    const tick = 1_000_000n / TICKS[name.slice(0, 2)];
    expect(tables[0].getChildAt(0)?.data[0].values[0]).toBe(BigInt(RANGE.from) * 1_000_000n - tick);
  });
});

test("nanoseconds read as SQL's timestamps are refused rather than rounded", async () => {
  const stamps = { ...files.at(-1), timeAs: "timestamp" };
  const sql = "select $__timeGroup(time, '1m') as time, v from ns";
  expect((await ask({ files: [stamps] }, { sql })).error).toMatch(/cannot hold nanoseconds/);
});

test("each column of a join has its own unit, and the SQL is plain", async () => {
  const { sql, rows } = await table(
    "select count(*) from ms join ns using (v) where $__timeFilter(ms.time) and ns.time < $__timeTo()",
  );
  expect(sql).toContain(
    "(ms.time >= 1700000040000 AND ms.time <= 1700000160000) and ns.time < 1700000160000000000",
  );
  expect(rows).toEqual([[2n]]);
});

test.each([
  ["ms_stamps", "time >= $__timeTo() - $__interval", 3],
  ["us_stamps", "time between $__timeFrom() - interval 1 hour and interval 1 day + $__timeTo()", 5],
  ["us_stamps", "unix_millis(time) >= $__timeFrom() - 1", 5],
  ["us", "timestamp_micros(time) >= $__timeTo() - $__interval", 3],
  ["us", "time >= $__timeTo() - $__interval", 3],
  ["ns", "time >= $__timeTo() - 1", 3],
])("on %s, %s moves an end of the range", async (name, condition, count) => {
  expect((await table(`select v from ${name} where ${condition}`)).rows).toHaveLength(count);
});

test("a computed time counts in its table's unit, unless it is plainly in another", async () => {
  expect((await table("select min(time) as time from us where v > 1")).rows).toEqual([
    [RANGE.from],
  ]);
  expect((await table("select time div 1000 as time from us where v = 2")).rows).toEqual([
    [RANGE.from],
  ]);
  expect((await table("select ms.time + 1 as time from ms, ns")).error).toMatch(/unit.*unclear/);
});

test("an extreme of a time keeps its unit beside a table of another", async () => {
  const { rows } = await table("select min(us.time) as time from us, ms where us.v > 1");
  expect(rows).toEqual([[RANGE.from]]);
});

test("computed seconds are a time, but not on a panel of 1970", async () => {
  const sql = "select unix_timestamp(time) as time, v from ms_stamps where v = 2";
  expect((await table(sql)).rows).toEqual([[RANGE.from, 2]]);
  expect((await ask({ files }, { sql }, RANGE)).rows).toEqual([[RANGE.from, 2]]);
  expect((await ask({ files }, { sql }, { from: 0 })).rows).toEqual([[RANGE.from / 1000, 2]]);
});

test("strings, names and comments hold no macros, but for a quoted interval", async () => {
  const { rows } = await table(
    "select '$__timeTo()' as `$__x`, $__interval_ms, '$__interval' -- $__nothing(",
  );
  expect(rows).toEqual([["$__timeTo()", 60_000, "60000 milliseconds"]]);
});

test.each([
  ["select $__timefilter(time) from ms", /no macro.*\$__timeFilter/],
  ["select $__timeFilter() from ms", /Write this macro as \$__timeFilter\(column\)/],
  ["select $__timeFilter(time from ms", /never closed/],
  [
    "select v from ms where $__timeFilter(time) and v = 'a",
    /never closed[^]*\$__timeFilter\(time\)/,
  ],
  ["select $__interval, # from ms", /unexpected character[^]*select \$__interval, #/],
  ["select $__timeFilter('x') from ms", /holds no times/],
  ["select $__timeGroup(time, '1M') from ms", /width such as/],
  ["select v from ms where v in ($site)", /^\$site is no variable[^]*in \(\$site\)/],
  ["select v from ms where time > ${__from}", /^\$\{__from\} is no variable/],
  ["select $__timeGroup(time), avg(v > 1) from ms group by 1", /BOOLEAN[^]*pmod/],
  ["select vv from ms_stamps where time > $__timeTo() - $__interval", /`vv`/],
  ["select vv from ms where $__timeFilter(time)", /`vv`[^]*where \(time >= 17/],
])("%s is refused", async (sql, message) => {
  expect((await table(sql)).error).toMatch(message);
});

test.each([
  ["time / 1000", "table"],
  ["time / 1000", "timeseries"],
  ["time * 0.001", "table"],
  ["time * 0.001", "timeseries"],
  ["cast(time as double)", "table"],
])("%s is a time to the millisecond in a %s", async (time, format) => {
  const sql = `select ${time} as time, v from ms where v = 3`;
  expect((await ask({ files }, { sql, format }, RANGE)).rows).toEqual([[RANGE.to - 1, 3]]);
});

test("an annotation's end may be a double or a decimal, and NaN is none", async () => {
  const ends = ["time + 6e4", "time + 1.5 * 40000", "double('NaN')", "double(null)"];
  const columns = ends.map((end) => `${end} as timeEnd`).join();
  const { rows, tables } = await table(`select ${columns} from ms where v = 2`);
  const types = tables[0].schema.fields.map(({ type }) => String(type));
  expect(types).toEqual(Array(4).fill("Timestamp<NANOSECOND>"));
  expect(rows).toEqual([[RANGE.from + 60_000, RANGE.from + 60_000, null, null]]);
});

test("a double that no 64-bit time can hold is refused", async () => {
  expect((await table("select 1e30 as time")).error).toMatch(/1e\+30.*too large for a time/);
});

describe.each([
  ["ms", "time / 1000", [2, 3, 4]],
  ["ms", "time * 0.001", [2, 3, 4]],
  ["ms", "time * 1000000", [2, 3, 4]],
  ["us", "time + 0", [2, 3, 4]],
  ["us", "time div 1000", [2, 3, 4, 5]],
  ["ms_stamps", "int(unix_timestamp(time))", [2, 3, 4, 5]],
])("on %s, the rescaled %s", (name, time, inRange) => {
  const rescaled = `(select ${time} as time, v from ${name})`;

  test.each(["$__timeFilter(time)", "time between $__timeFrom(time) and $__timeTo(time)"])(
    "is found by %s",
    async (condition) => {
      const { rows, notices } = await table(`select v from ${rescaled} where ${condition}`);
      expect([rows.flat(), notices]).toEqual([inRange, []]);
    },
  );

  test("is grouped at its date", async () => {
    const { rows } = await table(`select $__timeGroup(time, '1m') from ${rescaled} order by v`);
    const starts = [RANGE.from - 60_000, RANGE.from, RANGE.to - 60_000, RANGE.to, RANGE.to];
    expect(rows.flat()).toEqual(starts);
  });
});

test("a macro that cannot go by a number's size says which unit it takes", async () => {
  const bare = await table("select v from us where time div 1000 > $__timeFrom()");
  expect(bare.notices).toEqual([expect.stringMatching(/in us.*\$__timeFrom\(column\)/)]);

  const sql = "select v from ms where $__timeFilter(time div 1000)";
  const early = await ask({ files }, { sql, format: "table" }, { from: 0 });
  expect(early.notices).toEqual([expect.stringMatching(/^\$__timeFilter .* in ms/)]);
});

test("a variable that is left in quotes gets a notice", async () => {
  const { notices } = await table("select '$site', '${line}', '[[day]]', '$5', '$a b'");
  expect(notices.map((text: string) => text.split(" ")[0])).toEqual([
    "'$site'",
    "'${line}'",
    "'[[day]]'",
  ]);
});
