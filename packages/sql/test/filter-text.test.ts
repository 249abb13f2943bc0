// The option `filter` and a WHERE clause have a parser each, and must keep the same rows.
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder, session } from "./support.js";

const spark = session();
const path = join(scratchFolder(), "values");

const ZONES = ["UTC", "Europe/Berlin", "America/Sao_Paulo", "+05:30"];
// Berlin's clocks skip and repeat an hour on the second and third, and Sao Paulo's skip midnight on the last.
const DAYS = ["2025-06-02", "2025-03-30", "2025-10-26", "2018-11-04"];

const NUMBERS = `0 1 -1 40 40Y 40s -40L 40.5 40.5D -40.5d 40.5BD 40.5F 40. .5 1.2 1.2F 1.2D 12e-1D
  4e1 4.05E+1 4e1d 40D '40'`.split(/\s+/);
const TEXTS = String.raw`'a' "a" 'it''s' 'it\'s' "it's" 'i'"t's" '\u00e9' '\141' 'a\tb' r'a\tb'
  R"a\tb" 'a\\tb' '--' '/*'`.split(/\s+/);
const CLOCKS = ["", " 8", " 8:00", " 8:0:0", "T08:00:00", " 02:30:00", " 00:00:00", " 0:30:00."]
  .concat([" 08:00:00.000001", " 08:00:00,5", "T08:00Z", "t08:00:00z", " 08:00:00 UTC"])
  .concat([" 8:00:00+2", " 08:00:00-03:00", " 08:00+0530", " 08:00:00 GMT+2"]);

const time = fc
  .tuple(
    fc.constantFrom("", "date ", "timestamp ", "TIMESTAMP_LTZ"),
    fc.constantFrom(...DAYS, ...DAYS.map((day) => day.replaceAll("-0", "-"))),
    fc.constantFrom(...CLOCKS),
  )
  .map(([type, day, clock]) => `${type}'${day}${clock}'`);

const CONSTANTS = {
  i: fc.constantFrom(...NUMBERS),
  f: fc.constantFrom(...NUMBERS),
  d: fc.constantFrom(...NUMBERS, "' 40.5 '"),
  s: fc.constantFrom(...TEXTS),
  b: fc.constantFrom("x'0f'", "X'F'", "x'0' 'f'", "x''", "x'ff'"),
  ts: time,
  day: time,
};

const comparison = fc.oneof(
  ...Object.entries(CONSTANTS).map(([column, constant]) =>
    fc
      .tuple(
        fc.constantFrom(column, `\`${column}\``),
        fc.constantFrom("=", "<>", "<", "<=", ">", ">=", "<=>"),
        constant,
        fc.constantFrom(" ", " /* a /* b */ */ ", " -- c\n"),
        fc.boolean(),
      )
      .map(([name, operator, value, blank, isMirrored]) =>
        (isMirrored ? [value, operator, name] : [name, operator, value]).join(blank),
      ),
  ),
);

const read = (options = {}) =>
  spark.read.tsfile(path, { timeAs: "timestamp", timePrecision: "us", ...options });

async function idsOf(frame) {
  return (await frame.select("id").collect()).map(({ id }) => Number(id));
}

beforeAll(async () => {
  const pick = (values) => `element_at(array(${values}), int(id % ${values.length}) + 1)`;
  const reals = ["0", "0.5", "1", "1.2", "40", "40.5", "-40.5", "null"];
  const midnights = DAYS.map((day) => Date.parse(day) * 1000);
  const micros = `${pick(midnights)} + (id div 4 - 12) * 1800000000`;
  const rows = await spark.sql(`
    select id time, id, int(${pick(reals)}) i, float(${pick(reals)}) f, double(${pick(reals)}) d,
      ${pick(TEXTS)} s, ${pick(["x'0f'", "x'10'", "null"])} b,
      timestamp_micros(${micros}) ts, date(timestamp_micros(${micros})) day
    from range(160)`);
  await rows.write.tsfile(path, { tags: [], timePrecision: "us" });
});

test.each(ZONES)(
  "a condition keeps the same rows as a filter and as SQL, in %s",
  async (zone) => {
    await spark.sql(`set time zone '${zone}'`);
    const conditions = fc.sample(comparison, { seed: ZONES.indexOf(zone), numRuns: 120 });
    const sizes = new Set();
    for (const condition of conditions) {
      // Within a call the condition is not pushed down, so the engine gives the answer.
      const expected = await idsOf(read().where(`coalesce(${condition}, false)`));
      expect(await idsOf(read({ filter: condition })), condition).toEqual(expected);
      const joined = read({ filter: condition }).where("id >= 0");
      expect(await idsOf(joined), condition).toEqual(expected);
      sizes.add(expected.length);
    }
    expect(sizes.size).toBeGreaterThan(10);
  },
  60_000,
);

test("the filter follows the session's zone at each action, and `from` stays UTC", async () => {
  const atEight = read({ filter: "ts = '2025-06-02 08:00:00'" }).selectExpr("unix_seconds(ts) s");
  const secondsOf = (text) => [{ s: BigInt(Date.parse(text) / 1000) }];
  await spark.sql("set time zone 'UTC'");
  expect(await atEight.collect()).toEqual(secondsOf("2025-06-02T08:00Z"));
  await spark.sql("set time zone 'Europe/Berlin'");
  expect(await atEight.collect()).toEqual(secondsOf("2025-06-02T06:00Z"));
  expect(await idsOf(read({ from: "1970-01-01 00:00:00.000159" }))).toEqual([159]);
});

test("a filter keeps its nanoseconds when a condition is pushed down beside it", async () => {
  const filter = "time > timestamp '1970-01-01 00:00:00.000000158Z'";
  const rows = spark.read.tsfile(path, { timePrecision: "ns", filter });
  expect(await idsOf(rows.where("id >= 0"))).toEqual([159]);
});

test("try_cast makes no time of a spelling for which Spark gives null", async () => {
  const cast = async () =>
    (await spark.sql("select try_cast('2025-06-02T08:00Z' as timestamp)")).collect();
  await expect(cast()).rejects.toThrow(/Only ISO dates and times/);
});
