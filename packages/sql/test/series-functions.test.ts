// Each function for series beside a plain loop over the rows.

import { describe, expect, test } from "vitest";
import {
  byDevice,
  expectRows,
  groupsOf,
  HOUR,
  MINUTE,
  type Point,
  writeSamples,
} from "./random-series.js";
import { grid, planOf, session } from "./support.js";

const samples = await writeSamples(2);
const spark = session();
const OVER = "over (partition by device order by time)";

type Field = "power" | "counter" | "state";

/** `step` gets each value with the last one before it. Either being null gives null. */
function stepsOf(series: readonly Point[], field: Field, step: (x: number, y: number) => unknown) {
  let before: number | null = null;
  return series.map(({ [field]: value }) => {
    const result = value === null || before === null ? null : step(value, before);
    before = value ?? before;
    return result;
  });
}

/** Cuts a series wherever two neighbours are apart. */
function runsOf(series: readonly Point[], areApart: (a: Point, b: Point) => boolean): Point[][] {
  const runs: Point[][] = [];
  for (const [index, point] of series.entries()) {
    if (index === 0 || areApart(series[index - 1], point)) runs.push([]);
    runs[runs.length - 1].push(point);
  }
  return runs;
}

describe.each(samples)("in $name", ({ points, ticksPerMs, inEachSession }) => {
  const all = byDevice(points);
  const check = (query: string, expected: unknown[][]) =>
    inEachSession((spark) => expectRows(spark.sql(query), expected));
  const microsBetween = (a: Point, b: Point) => {
    const microsOf = ({ ms, time }: Point) =>
      1000 * ms + Number((1000n * (time - BigInt(ms) * ticksPerMs)) / ticksPerMs);
    return microsOf(b) - microsOf(a);
  };

  test("ends come from the rows that have the second value", async () => {
    const expected = all.map((series) => {
      const present = series.filter(({ power }) => power !== null);
      const ends = [present.at(0)?.counter, present.at(-1)?.state, present.at(-1)?.ms];
      return [...ends.map((end) => end ?? null), series[0].power, series[series.length - 1].power];
    });
    await check(
      `select first_by(counter, power), last_by(state, power, time), unix_millis(last_by(time, power)),
        arg_min(power, time), arg_max(power, time) from t group by device order by device`,
      expected,
    );
  });

  test("steps and runs pass over nulls", async () => {
    const expected = all.flatMap((series) => {
      const diffs = stepsOf(series, "power", (x, y) => x - y);
      const backwards = stepsOf(series.toReversed(), "power", (x, y) => x - y).reverse();
      const counted = stepsOf(series, "counter", (x, y) => (x < y ? null : x - y));
      const changes = stepsOf(series, "state", (x, y) => x !== y);
      return series.map((_, i) => {
        const strict = i > 0 && series[i - 1].power !== null ? diffs[i] : null;
        const run = changes.slice(0, i + 1).filter(Boolean).length;
        return [diffs[i], backwards[i], strict, counted[i], run];
      });
    });
    await check(
      `select diff(power), diff(power) over (partition by device order by time desc),
        diff(power, false), counter_diff(counter) ${OVER}, conditional_change_event(state) ${OVER}
      from t order by device, time`,
      expected,
    );
  });

  test("lead and first pass over nulls if they are told to", async () => {
    const expected = all.flatMap((series) =>
      series.map((_, i) => {
        const firstIn = (start: number, end?: number) =>
          series.slice(Math.max(start, 0), end).find(({ power }) => power !== null)?.power ?? null;
        return [firstIn(i + 1), firstIn(i - 1, i + 1)];
      }),
    );
    await check(
      `select lead(power) ignore nulls ${OVER},
        first(power, true) over (partition by device order by time rows 1 preceding)
      from t order by device, time`,
      expected,
    );
  });

  test("a session ends where the next row is further away than the gap", async () => {
    const gap = 30 * MINUTE;
    const expected = all
      .flatMap((series) => runsOf(series, (a, b) => microsBetween(a, b) > 1000 * gap))
      .map((run) => [run[0].device, run[0].ms, run[run.length - 1].ms + gap, run.length]);
    await check(
      `select device, unix_millis(session_window.start), unix_millis(session_window.end), count(*)
      from t group by 1, session_window(time, '30 minutes') order by 1, 2`,
      expected,
    );
  });

  function weightsOf(group: readonly Point[]): unknown[] {
    const present = group.flatMap(({ time, power }) => (power === null ? [] : { time, power }));
    if (present.length === 0) return [null, null, null, null];
    let [linear, held, hours] = [0, 0, 0];
    for (let i = 1; i < present.length; i++) {
      const [a, b] = [present[i - 1], present[i]];
      const length = Number(b.time - a.time) / Number(ticksPerMs) / HOUR;
      linear += (length * (a.power + b.power)) / 2;
      held += length * a.power;
      hours += length;
    }
    const means = [linear, held].map((area) => (hours > 0 ? area / hours : present[0].power));
    return [linear, held, ...means];
  }
  const weights = (filter = "") =>
    [
      "integral(power, time, interval 1 hour)",
      "integral(power, time, '1h', 'previous')",
      "time_weighted_avg(power, time)",
      "time_weighted_avg(power, time, 'previous')",
    ].map((call) => `${call} ${filter}`);

  test("weights span a group's first and last point", async () => {
    await check(`select ${weights()} from t group by device order by device`, all.map(weightsOf));
    await check(
      `select ${weights("filter (where state = 1)")} from t group by device order by device`,
      all.map((series) => weightsOf(series.filter(({ state }) => state === 1))),
    );
    await check(`select ${weights()} from t where device = 'b'`, [weightsOf(all[1])]);
    await check(`select ${weights()} from t where device = 'absent'`, [weightsOf([])]);
  });

  test.each([
    ["date_bin(3h, time)", ({ ms }: Point) => Math.floor(ms / (3 * HOUR))],
    ["state", ({ state }: Point) => state],
  ])("weights stay within groups by %s", async (key, keyOf) => {
    const groups = all.flatMap((series) => groupsOf(series, keyOf));
    const query = `select ${weights()} from t group by device, ${key} order by device, min(time)`;
    await check(query, groups.map(weightsOf));
  });

  test.each([
    [{}, 0, Infinity],
    [{ minDuration: "30 minutes", maxGap: "1h" }, 30 * MINUTE, HOUR],
  ])("episodes with %o", async (options, shortest, widest) => {
    const holds = ({ power }: Point) => Number(power) > 5;
    const areApart = (a: Point, b: Point) =>
      holds(a) !== holds(b) || microsBetween(a, b) > 1000 * widest;
    const expected = byDevice(points.filter(({ power }) => power !== null))
      .flatMap((series) => runsOf(series, areApart))
      .filter(
        (run) => holds(run[0]) && microsBetween(run[0], run[run.length - 1]) >= 1000 * shortest,
      )
      .map((run) => [run[0].device, run[0].ms, run[run.length - 1].ms, run.length]);
    await inEachSession((spark) => {
      const episodes = spark.table("t").episodes("power > 5", options);
      const shown = episodes.selectExpr(
        "device",
        "unix_millis(start)",
        "unix_millis(`end`)",
        "rows",
      );
      return expectRows(shown, expected);
    });
  });

  test("a negative counter is an error", async () => {
    await inEachSession(async (spark) => {
      const df = spark.sql(`select counter_diff(power) ${OVER} from t`);
      await expect(df.collect()).rejects.toThrow("COUNTER_DIFF_NEGATIVE_COUNTER_VALUE");
    });
  });

  test.each([
    "select device, last_by(state, power), arg_max(power, time) from t group by 1",
    "select max(d) from (select diff(power) d from t)",
    `select sum(d) from (select counter_diff(counter) ${OVER} d from t)`,
    `select max(n) from (select conditional_change_event(state) ${OVER} n from t)`,
    "select device, integral(power, time, interval 1 hour) from t group by 1",
    "select device, date_bin(1h, time), time_weighted_avg(power, time) from t group by 1, 2",
  ])("the tasks compute %s", async (query) => {
    await inEachSession(async (spark, pushes) => {
      expect((await planOf(spark, query)).includes("Scan totals")).toBe(pushes);
    });
  });
});

describe("rows with the same time", () => {
  const rows = "values (0, 1), (10, 3), (10, 3), (null, 9), (30, 5), (30, 5) v(t, x)";

  test("add nothing to a weight", async () => {
    await expectRows(spark.sql(`select time_weighted_avg(x, t) from ${rows}`), [[100 / 30]]);
    await expectRows(spark.sql(`select time_weighted_avg(x, 7) from ${rows}`), [[26 / 6]]);
  });

  test("share a session", async () => {
    const query = `select count(*) from ${rows}
      group by session_window(timestamp_seconds(t), '10 seconds') order by session_window.start`;
    await expectRows(spark.sql(query), [[3], [2]]);
  });

  test("never put two values into one run", async () => {
    const query = `select max(n) from (select count(distinct x) n from (
      select id % 3 x, conditional_change_event(id % 3) over (order by id % 7) run from range(5000)
    ) group by run)`;
    await expectRows(spark.sql(query), [[1]]);
  });
});

test("a counter whose start moves on has been reset", async () => {
  const query = (rows: string) =>
    spark.sql(`select counter_diff(x, timestamp_seconds(s)) over (order by t)
      from values ${rows} v(t, x, s) order by t`);
  const rows = "(1, 5, 0), (2, 7, 0), (3, null, 9), (4, 8, 1), (5, 9, null), (6, 12, 4)";
  await expectRows(query(rows), [[null], [2], [null], [null], [1], [3]]);
  await expect(query("(1, 5, 1), (2, 7, 0)").collect()).rejects.toThrow("START_TIME_DECREASED");
});

test("a column is named as its call was written, and a join's side has its own devices", async () => {
  await samples[0].inEachSession(async (spark) => {
    const names = async (query: string) => (await spark.sql(query).schema()).names;
    expect(await names("select diff(power) from t")).toEqual(["diff(power)"]);
    expect(await names("select last_by(state, power) from t")).toEqual(["last_by(state, power)"]);
    const joined =
      "select diff(x.power) d from t x join t y on x.device = y.device and x.time = y.time";
    expect(await grid(spark.sql(`${joined} order by x.device, x.time`))).toEqual(
      await grid(spark.sql("select diff(power) d from t order by device, time")),
    );
  });
});

test("a weight can be tested in HAVING", async () => {
  const query = `select k from values (1, 0, 2), (1, 1, 4), (2, 0, 9) v(k, t, x)
    group by k having time_weighted_avg(x, t) = 3`;
  await expectRows(spark.sql(query), [[1]]);
});

test.each([
  ["diff(id) from range(3)", "Add OVER (PARTITION BY"],
  ["first_by(id, id) from range(3)", "Give the time as a third argument"],
  ["counter_diff(id) from range(3)", "needs an OVER clause"],
  ["integral(id, id, interval 1 hour) from range(3)", "where TIMESTAMP is needed"],
  ["integral(id, now(), interval 1 month) from range(3)", "no fixed length of time"],
  ["time_weighted_avg(id, id, 'next') from range(3)", "'linear' or 'previous'"],
  ["time_weighted_avg(id, id) over () from range(3)", "DISTINCT or OVER"],
  ["time_weighted_avg(id, id) from range(3) group by rollup(id)", "with ROLLUP"],
  [
    "count(*) from range(3) group by concat(string(session_window(now(), '1 hour').start), id)",
    "a key of its own",
  ],
  ["session_window(now(), '1 hour') from range(3)", "needs a plain GROUP BY"],
])("select %s is refused", async (query, message) => {
  await expect(async () => spark.sql(`select ${query}`).collect()).rejects.toThrow(message);
});
