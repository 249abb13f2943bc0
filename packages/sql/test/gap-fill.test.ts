import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Dice } from "./dice.js";
import { grid, PLANT, scratchFolder, session } from "./support.js";

const spark = session({ config: { "spark.sql.session.timeZone": "Europe/Berlin" } });
const folder = scratchFolder();
const rowsOf = async (query: string) => (await grid(spark.sql(query))).slice(1);

const MINUTE = 60_000;
const TICKS = { ms: 1n, us: 1_000n, ns: 1_000_000n };
const STARTS = [0, Date.parse("2025-03-30T01:00Z"), Date.parse("2025-10-26T01:00Z")];

type Bin = [time: number, device: string, value: number | null];

function filled(bins: Bin[], method: string, width: number): Bin[] {
  return bins.map(([time, device, value]) => {
    if (value !== null || method === "") return [time, device, value];
    if (method.includes("constant")) return [time, device, -1];
    const known = bins.filter((bin) => bin[1] === device && bin[2] !== null);
    const before = known.findLast(([other]) => other < time);
    const after = known.find(([other]) => other > time);
    if (!before) return [time, device, null];
    if (method.includes("previous")) {
      const isOld = method.includes("time_bound") && time - before[0] > 2 * width;
      return [time, device, isOld ? null : before[2]];
    }
    const step = after && ((after[2] - before[2]) * (time - before[0])) / (after[0] - before[0]);
    return [time, device, after ? Math.trunc(before[2] + step) + 0 : null];
  });
}

test("gaps and fills agree with a loop", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  for (let seed = 1; seed <= 45; seed++) {
    const dice = new Dice(seed);
    const [unit, start] = [dice.pick(Object.keys(TICKS)), dice.pick(STARTS)];
    const instant = () => start + (dice.below(60) - 30) * 10 * MINUTE;
    const points = ["a", "b"].flatMap((device) =>
      [...new Set(dice.some(8, instant))].map((time) => {
        return { time, device, v: dice.oneIn(5) ? null : dice.below(200) - 100, on: true };
      }),
    );
    const path = join(folder, `${seed}.tsfile`);
    const stored = points.map((point) => ({ ...point, time: BigInt(point.time) * TICKS[unit] }));
    await spark
      .createDataFrame(stored, "time bigint, device string, v int, on boolean")
      .write.options({ timePrecision: unit, tags: "device", table: "t" })
      .tsfile(path);
    spark.read.tsfile(path, { timePrecision: unit }).createOrReplaceTempView("t");

    const minutes = dice.pick([10, 30, 70]);
    const width = minutes * MINUTE;
    const spelt = (time: number) =>
      dice.pick([
        `${BigInt(time) * TICKS[unit]}`,
        `'${new Date(time).toISOString()}'`,
        `timestamp_millis(${time} + 0)`,
      ]);
    const [low, high] = [instant(), instant()].sort((a, b) => a - b);
    const [above, below] = [dice.pick([">", ">=", ""]), dice.pick(["<", "<=", ""])];
    const tests = [above && `time ${above} ${spelt(low)}`, below && `time ${below} ${spelt(high)}`];
    const method = dice.pick([
      "",
      "fill method constant -1",
      "fill method previous fill_group 2",
      `fill method previous time_bound ${2 * minutes}m fill_group 2`,
      "fill method linear time_column 1 fill_group 2",
    ]);
    const query = `select date_bin_gapfill(${minutes}m, time), device, max(v) from t
      where ${["true", ...tests].filter(Boolean).join(" and ")} group by 1, 2 ${method}`;

    const first = above ? low + Number(above === ">") : -Infinity;
    const last = below ? high - Number(below === "<") : Infinity;
    const kept = points.filter(({ time }) => time >= first && time <= last);
    const binOf = (time: number) => Math.floor(time / width) * width;
    const times = kept.map(({ time }) => time);
    const bins: Bin[] = [];
    for (const device of new Set(kept.map((point) => point.device))) {
      const end = below ? last : Math.max(...times);
      for (let bin = binOf(above ? first : Math.min(...times)); bin <= end; bin += width) {
        const own = kept.filter(
          (p) => p.device === device && binOf(p.time) === bin && p.v !== null,
        );
        bins.push([bin, device, own.length > 0 ? Math.max(...own.map(({ v }) => v)) : null]);
      }
    }
    const rows = (await rowsOf(query)).map(([time, ...rest]) => [Number(time), ...rest]);
    expect(rows, `${seed}: ${query}`).toEqual(filled(bins, method, width));
  }
  expect(warn.mock.calls.join()).not.toContain("FILL");
  warn.mockRestore();
});

test("months follow the calendar, HAVING comes first, and a null time stays", async () => {
  const query = `
    select string(m), n from (select date_bin_gapfill(1mo, timestamp(t), timestamp '2020-01-01') m, count(*) n
    from values '2024-01-31', '2024-01-02', '2024-03-05', '2024-05-01', '2024-05-31', null, null v(t)
    group by 1 having n > 1) order by 1`;
  const months = [1, 2, 3, 4, 5].map((m) => [`2024-0${m}-01 00:00:00`, m % 4 === 1 ? 2n : null]);
  expect(await rowsOf(query)).toEqual([[null, 2n], ...months]);
  expect((await spark.sql(query).schema()).fields[1].nullable).toBe(true);
});

test("FILL follows the order of the rows, and ORDER BY sees what it filled", async () => {
  const rows =
    "(select * from values (1, 'x'), (2, null), (3, 'a'), (4, null) v(i, s) order by i desc)";
  expect(await rowsOf(`select i, s from ${rows} fill method previous`)).toEqual([
    [4, null],
    [3, "a"],
    [2, "a"],
    [1, "x"],
  ]);
  expect(await rowsOf(`select i from ${rows} fill method constant 0 order by 1 limit 1`)).toEqual([
    [1],
  ]);
  const sorted = await rowsOf(`select i, s from ${rows} fill method constant 'm' order by s, i`);
  expect(sorted.map(([i]) => i)).toEqual([3, 2, 4, 1]);
});

test("LINEAR is exact for long integers, and skips text and rows without a time", async () => {
  const query = `
    select timestamp_seconds(t), n, date(d), s from values
      (0, 9007199254740993, '2020-01-01', 'a'), (null, 5, null, null), (null, null, null, null),
      (1, null, null, null), (2, 9007199254740997, '2020-01-05', 'b') v(t, n, d, s)
    fill method linear`;
  expect((await rowsOf(query)).slice(2, 4)).toEqual([
    [null, null, null, null],
    [new Date(1000), 9007199254740995n, new Date("2020-01-03"), null],
  ]);
});

test("CONSTANT leaves the columns that cannot take it", async () => {
  const nulls = "select double(null) a, string(null) b, timestamp(null) c, date(null) d";
  expect(await rowsOf(`${nulls} fill method constant true`)).toEqual([[1, "true", null, null]]);
  expect(await rowsOf(`${nulls} fill method constant 'x'`)).toEqual([[null, "x", null, null]]);
  expect(await rowsOf(`${nulls} fill method constant 2`)).toEqual([[2, "2", null, null]]);
});

test("a fill that crosses devices warns", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  const warnings = async (where: string, group: string) => {
    warn.mockClear();
    await spark.execute(`select date_bin_gapfill(1h, time), device, avg(power) from tsfile.\`${PLANT}\`
      ${where} group by 1, 2 fill method previous ${group}`);
    return warn.mock.calls.flat();
  };
  expect(await warnings("", "")).toEqual([expect.stringMatching(/`device`.*FILL_GROUP/)]);
  expect(await warnings("", "fill_group 2")).toEqual([]);
  expect(await warnings("where device = 'pump-1'", "")).toEqual([]);
  warn.mockRestore();
});

test("over 100 million rows are refused, counting all groups", async () => {
  const query = `select date_bin_gapfill(1s, timestamp_seconds(id % 2 * 1000000)), id
    from range(100) group by 1, 2`;
  await expect(spark.sql(query).collect()).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/from 1970-01-01 01:00:00 to 1970-01-12.*wrong unit/),
  });
});

test.each([
  ["select date_bin_gapfill(1h, t) from v", /only as a key of GROUP BY/],
  ["select max(date_bin_gapfill(1h, t)) from v group by x", /must be a key/],
  ["select date_bin_gapfill(1h, t), date_bin_gapfill(2h, t) from v group by 1, 2", /only one bin/],
  ["select date_bin_gapfill(0s, t) from v group by 1", /not above 0/],
  ["select x from v fill method linear", /needs a timestamp/],
  ["select t, x from v fill method previous fill_group 3", /positions 1 to 2, not 3/],
  ["select t, x from v fill method linear time_bound 1h", /Only FILL METHOD PREVIOUS/],
])("%s is refused", async (query, message) => {
  await expect(rowsOf(`with v(t, x) as (select now(), 1) ${query}`)).rejects.toThrow(message);
});

test("`fill` and `method` stay names", async () => {
  expect(await rowsOf("with fill as (select 1 fill) select method.fill from fill method")).toEqual([
    [1],
  ]);
});

test.each([
  ["null", [null, null]],
  ["previous", [0, 0]],
  ["linear", [24, 47]],
  [-1, [-1, -1]],
] as const)("resample fills local days with %s", async (fill, between) => {
  const days = await spark
    .sql(
      "select string(null) k, timestamp(t) time, v from values ('2025-03-29 12:00:00', 0d), ('2025-04-01', 71d) r(t, v)",
    )
    .resample("1 day", { by: "k", fill })
    .max("v")
    .toDF("k", "time", "v")
    .selectExpr("k", "string(time) day", "v")
    .collect();
  const values = [0, ...between, 71];
  const dates = ["03-29", "03-30", "03-31", "04-01"];
  expect(days).toEqual(
    dates.map((date, i) => ({ k: null, day: `2025-${date} 00:00:00`, v: values[i] })),
  );
});
