import { describe, expect, test, vi } from "vitest";
import {
  byDevice,
  expectRows,
  groupsOf,
  HOUR,
  MINUTE,
  writeSamples,
  ZONE,
} from "./random-series.js";
import { grid, planOf, session } from "./support.js";

const DAY = 24 * HOUR;
const samples = await writeSamples(1);
const spark = session();

const offsets = new Intl.DateTimeFormat("en", { timeZone: ZONE, timeZoneName: "longOffset" });
const offsetAt = (ms: number) => Number(/\+(\d\d)/.exec(offsets.format(ms))?.[1]) * HOUR;

/** A time that the clocks repeat is the first of the two, and one that they skip is an hour later. */
function instantOf(local: number): number {
  const summer = local - 2 * HOUR;
  return offsetAt(summer) === 2 * HOUR ? summer : local - HOUR;
}

type Start = (index: number) => number;

const even =
  (width: number, origin: number): Start =>
  (index) =>
    origin + index * width;

const days =
  (width: number, origin: string): Start =>
  (index) => {
    const rest = (index * width) % DAY;
    return instantOf(Date.parse(`${origin}Z`) + index * width - rest) + rest;
  };

const months =
  (width: number, origin: string): Start =>
  (index) => {
    const first = new Date(`${origin}Z`);
    const [year, month] = [first.getUTCFullYear(), first.getUTCMonth() + index * width];
    const day = Math.min(first.getUTCDate(), new Date(Date.UTC(year, month + 1, 0)).getUTCDate());
    return instantOf(Date.UTC(year, month, day, first.getUTCHours(), first.getUTCMinutes()));
  };

/** The last start that is not after the time. */
function bucketOf(ms: number, start: Start): number {
  let index = Math.round(((ms - start(0)) / (start(1000) - start(0))) * 1000) + 2;
  while (start(index) > ms) index--;
  return start(index);
}

const BUCKETS: [string, Start][] = [
  ["time_bucket(interval 7 hours, time)", even(7 * HOUR, -HOUR)],
  ["time_bucket('90 minutes', time, '2025-01-01 00:00:07.5Z')", even(90 * MINUTE, 1735689607500)],
  ["time_bucket(interval 1 day, time)", days(DAY, "1970-01-01T00:00")],
  ["time_bucket(interval 1 week, time, date '2024-07-01')", days(7 * DAY, "2024-07-01T00:00")],
  ["time_bucket(interval 1 day, time, '2024-07-01 02:30')", days(DAY, "2024-07-01T02:30")],
  ["time_bucket(interval 36 hours, time)", days(36 * HOUR, "1970-01-01T00:00")],
  ["time_bucket(interval 5 months, time)", months(5, "1970-01-01T00:00")],
  ["time_bucket(interval 1 month, time, '2024-12-30 02:30')", months(1, "2024-12-30T02:30")],
  ["date_bin(1d, time)", even(DAY, 0)],
  ["date_bin(1h 30m, time, 2025-03-29T05:20:00+08:00)", even(90 * MINUTE, 1743196800000)],
  ["date_bin(interval 10 minutes, time)", even(10 * MINUTE, 0)],
  ["date_bin(1y, time)", months(12, "1970-01-01T01:00")],
];

describe.each(samples)("in $name", ({ points, inEachSession }) => {
  test.each(BUCKETS)("%s gives the last start up to each time", async (call, start) => {
    const placed = points.map(({ device, ms }) => [device, bucketOf(ms, start)]);
    const expected = groupsOf(placed, String).map((group) => [...group[0], group.length]);
    const query = `select device, ${call} b, count(*) n from t group by 1, 2 order by 1, 2`;
    await inEachSession((spark) => expectRows(spark.sql(query), expected));
  });

  test("resample gives the series, the bucket and the aggregates", async () => {
    const start = days(DAY, "1970-01-01T00:00");
    const expected = byDevice(points)
      .flatMap((series) => groupsOf(series, ({ ms }) => bucketOf(ms, start)))
      .map((group) => [group[0].device, bucketOf(group[0].ms, start), group.length]);
    await inEachSession(async (spark) => {
      const daily = spark.table("t").resample("1 day");
      await expectRows(daily.count(), expected);
      const names = ["device", "time", "max(power)", "max(counter)", "max(state)"];
      expect((await daily.max().schema()).names).toEqual(names);
    });
  });

  test("the tasks group by the buckets", async () => {
    await inEachSession(async (spark, pushes) => {
      if (!pushes) return;
      for (const [call] of BUCKETS.filter(([text]) => !text.includes("36 hours"))) {
        const plan = await planOf(spark, `select ${call}, avg(power) from t group by 1`);
        expect(plan, call).toContain("PushedGroups");
      }
    });
  });
});

test.each([
  ["date_bin(1h30m, 1970-01-01 02:00:00Z)", 90 * MINUTE],
  ["date_bin(1S 500ms, 1970-01-01T00:00:02.25Z)", 1500],
  ["date_bin(0s, 1970-01-01T00:00:02.25Z)", 2250],
  ["date_bin(1w, cast(null as timestamp))", null],
  ["time_bucket(null, now())", null],
  ["time_bucket('1d', now(), null)", null],
  ["1D + 2025-03-29", 1994],
])("%s", (call, expected) => expectRows(spark.sql(`select ${call}`), [[expected]]));

test("an origin that is an integer counts in the unit of the time", async () => {
  const [, { inEachSession }] = samples;
  const query = "select date_bin(1h, time, 5000) from t where device = 'one'";
  await inEachSession((spark) => expectRows(spark.sql(query), [[5 - 2 * HOUR]]));
});

test("a bare time is a timestamp, and a bare date gets a warning", async () => {
  const [{ points, inEachSession }] = samples;
  const later = points.filter(({ ms }) => ms >= Date.parse("2025-03-30T05:20:00+08:00"));
  await inEachSession(async (spark) => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    const since = (time: string) => spark.sql(`select count(*) from t where time >= ${time}`);
    await expectRows(since("2025-03-30T05:20:00+08:00"), [[later.length]]);
    expect(warn.mock.calls.join()).not.toContain("subtraction");
    await since("2025-03-30").collect();
    expect(warn.mock.calls.join()).toContain("put it in quotes: '2025-03-30'");
    warn.mockRestore();
  });
});

test("window_time is the last microsecond of a window", async () => {
  const query = `select unix_micros(window_time(window)) from values (timestamp_seconds(7)) v(t)
    group by window(t, '5 seconds')`;
  expect((await grid(spark.sql(query)))[1].map(Number)).toEqual([9_999_999]);
});

test.each([
  ["date_bin(1mo 1d, now())", "cannot mix years or months"],
  ["date_bin(10ns, now())", "whole microseconds"],
  ["date_bin(5, now())", "where an interval is needed"],
  ["time_bucket(interval 0 hours, now())", "is not above 0"],
  ["time_bucket('soon', now())", "is no duration"],
  ["time_bucket('1h', 5)", "where TIMESTAMP is needed"],
  ["time_bucket('1h', now(), timestamp_seconds(id)) from range(1)", "origin that is no literal"],
])("%s is refused", async (call, message) => {
  await expect(async () => spark.sql(`select ${call}`).collect()).rejects.toThrow(message);
});

test("resample refuses what it cannot use", async () => {
  const df = spark.range(3);
  expect(() => df.resample("often")).toThrow("a length of time");
  expect(() => df.resample("1h", { bye: "x" })).toThrow("Unknown option `bye`");
  await expect(df.resample("1h").count().collect()).rejects.toThrow("the option `time`");
});
