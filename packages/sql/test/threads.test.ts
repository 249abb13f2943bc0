// Neither the number of threads nor the cache of metadata may change a single bit of an answer.

import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { Dice } from "./dice.js";
import { Computations } from "./random-computations.js";
import { scratchFolder, session } from "./support.js";

const SEED = Number(process.env.TSFILE_TEST_SEED ?? 1);
const QUERIES = Number(process.env.TSFILE_TEST_QUERIES ?? 12);
/** A younger file could still change unnoticed, and is not cached. */
const CACHED_AFTER_MS = 2100;

const ROWS = 720_000;

const single = session({ config: { "tsfile.threads": 1 } });
const several = session({ config: { "tsfile.threads": 3 } });
const file = join(scratchFolder(), "large.tsfile");

await single
  .sql(
    `select id div 24 * 1000 - 9000000 as time, concat('s', id % 3) as site,
      concat('u', id % 24) as unit, sin(id) * 100 as level, 1e9 + cos(id) as far,
      if(id % 11 = 0, null, int(id % 7)) as state, double(id * id % 11) as tied
    from range(${ROWS})`,
  )
  .write.tsfile(file, { table: "t", tags: ["site", "unit"] });

/** Counts the tasks that worker threads report as done. */
let doneByWorkers = 0;
process.on("worker", (worker) => {
  worker.on(
    "message",
    (report) => (doneByWorkers += Number(report?.isDone === true && "task" in report)),
  );
});

async function bitsOf(spark, query: string): Promise<string[] | string> {
  const exactly = (_: string, value: unknown) =>
    /number|bigint/.test(typeof value) ? (Object.is(value, -0) ? "-0" : String(value)) : value;
  try {
    return (await spark.sql(query).collect()).map((row) => JSON.stringify(row, exactly)).sort();
  } catch (error) {
    if (/_OVERFLOW|DIVIDE_BY_ZERO/.test(String(error))) return "an arithmetic error";
    throw error;
  }
}

test(
  "one thread and a cold cache give the bits that several and a warm one do",
  async () => {
    for (const spark of [single, several]) spark.read.tsfile(file).createOrReplaceTempView("t");
    const some = single.sql("select * from t where time % 100000 = 0");
    const computations = new Computations(
      new Dice(SEED),
      (await some.schema()).fields,
      await some.collect(),
      ROWS,
    );
    const queries = [
      "select site, sum(level), stddev(far), corr(level, far), last(state) from t group by 1",
      "select time div 3600000, avg(far), max_by(level, tied) from t group by 1",
      "select time, unit from t order by tied desc limit 50",
      ...Array.from({ length: QUERIES }, () => computations.query()),
    ];
    const answers: unknown[] = [];
    for (const query of queries) answers.push(await bitsOf(single, query));
    expect(doneByWorkers).toBe(0);

    await setTimeout(CACHED_AFTER_MS);
    for (const [index, query] of queries.entries())
      expect(await bitsOf(several, query), query).toEqual(answers[index]);
    expect(doneByWorkers).toBeGreaterThan(0);
  },
  10_000 * QUERIES,
);
