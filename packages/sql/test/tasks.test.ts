// What a scan's tasks compute must be what the engine would have computed from the rows.

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, describe, expect, test } from "vitest";
import { type Sample, writeSamples } from "./awkward-tables.js";
import { compareComputations, differenceIn } from "./same-answers.js";
import { fixture, grid, planOf, scratchFolder, session } from "./support.js";

/** A longer search sets these two. */
const SEED = Number(process.env.TSFILE_TEST_SEED ?? 1);
const QUERIES = Number(process.env.TSFILE_TEST_QUERIES ?? 12);

const pushing = session();
const plain = session({ config: { "tsfile.pushdown": false } });
const written = await writeSamples(scratchFolder(), SEED);
const small = written[0].source as string;
const bytes = readFileSync(small);

const server = createServer(({ url, headers }, response) => {
  if (url !== "/small.tsfile") return void response.writeHead(404).end();
  const [, from, to] = /(\d*)-(\d*)/.exec(headers.range ?? "0-") ?? [];
  const start = from ? Number(from) : Math.max(bytes.length - Number(to), 0);
  const last = Math.min(from && to ? Number(to) : Infinity, bytes.length - 1);
  response.writeHead(206, { "content-range": `bytes ${start}-${last}/${bytes.length}` });
  response.end(bytes.subarray(start, last + 1));
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
afterAll(() => void server.close());

const samples: Sample[] = [
  ...written,
  { name: "bytes in memory", source: bytes },
  {
    name: "a server",
    source: `http://127.0.0.1:${(server.address() as AddressInfo).port}/small.tsfile`,
  },
  { name: "Java's null rows", source: fixture("v4-table/java-2.4.0-table-null-rows.tsfile") },
  { name: "C++'s null rows", source: fixture("cpp/cpp-2.1.5-table-null-rows.tsfile") },
  {
    name: "Java's chunks",
    source: fixture("v3/java-1.1.3-aligned-missing-chunk.tsfile"),
    options: { form: "narrow" },
  },
];

function use({ source, options = {} }: Sample): void {
  for (const spark of [pushing, plain])
    spark.read.tsfile(source, options).createOrReplaceTempView("t");
}

test(
  "random computations give the same answers with pushdown on and off",
  async () => {
    const differences: string[] = [];
    let pushed = 0;
    for (const [index, sample] of samples.entries()) {
      use(sample);
      const found = await compareComputations(pushing, plain, 100 * SEED + index, QUERIES);
      differences.push(...found.differences.map((text) => `On ${sample.name}. ${text}`));
      pushed += found.pushed;
    }
    expect(differences).toEqual([]);
    expect(pushed / (QUERIES * samples.length)).toBeGreaterThan(0.65);
  },
  10_000 * QUERIES,
);

describe("a row that the query leaves out cannot fail it", () => {
  const first = "t join (values ('north', 'a')) v(s, u) on site = s and unit = u";
  test.each([
    `select sum(1 / state) as sum from ${first}`,
    `select edge + 1, count(*) from ${first} group by 1`,
    "select sum(1 / state) filter (where state != 0) as sum from t",
    "select covar_pop(level, 1 / state) filter (where state != 0) as moment from t",
    "select max_by(1 / state, time) filter (where state != 0) from t",
  ])("%s", async (query) => {
    use(samples[0]);
    expect(await pushing.sql(query).collect()).toHaveLength(1);
    expect(await differenceIn(query, pushing, plain)).toBeUndefined();
  });
});

test("a square is rounded as a product is", async () => {
  use(samples[0]);
  const query = "select max(pow(state + 1000000068, 2)) from t";
  for (const spark of [pushing, plain])
    expect((await grid(spark.sql(query)))[1]).toEqual([1000000072 * 1000000072]);
});

test("statistics of pairs are NaN with a NaN, and null where nothing varies", async () => {
  use(samples[0]);
  const query = `select corr(odd, level), regr_slope(level, odd), regr_intercept(odd, level),
    regr_slope(odd, steady), corr(odd, level) filter (where time = 0) from t where site = 'north'`;
  for (const spark of [pushing, plain])
    expect((await grid(spark.sql(query)))[1]).toEqual([NaN, NaN, NaN, null, null]);
});

test.each([
  ["select time from t where level * 2 > far", "PushedConditions: [((level * 2) > far)]"],
  ["select time div 60, stddev(level) from t group by 1", "PushedGroups: [(time div 60)]"],
  [
    "select w, sum(level) from t join (values (1, 2)) v(k, w) on state = k group by 1",
    /Join[^]*PushedGroups/,
  ],
  [
    "select lag(level) over (partition by site, unit order by time) from t",
    "PushedWindows: [lag(level",
  ],
  ["select time from t order by level desc limit 3", "PushedTop: 3 by level DESC"],
  [
    "select * from (select rank() over (partition by site order by level) as r from t) where r <= 2",
    "PushedTop: 2 of each device by level ASC",
  ],
])("explain shows what the tasks do for %s", async (query, expected) => {
  use(samples[0]);
  expect(await planOf(pushing, query)).toMatch(expected);
  expect(await planOf(plain, query)).not.toMatch(expected);
});
