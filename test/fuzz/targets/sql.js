// Damaged SQL. Commands are only parsed, since one that is still sound could write anywhere.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "@tsfile-js/sql";
import { parseStatements } from "@tsfile-js/sql/internal/syntax";
import { ROOT } from "../../support/paths.js";
import { damageText } from "../damage-text.js";
import { readRows } from "../read-rows.js";

/**
 * @import { DataFrame } from "@tsfile-js/sql"
 * @import { Target } from "../targets.js"
 */

const ANSWERS = join(ROOT, "packages", "sql", "test", "spark");

/** With a larger number these are still sound, and may take any time. */
const MAKES_DATA = /\b(range|sequence|\w*repeat|space|[lr]pad)\s*\(/;

/** A pattern that matches nothing doubles the text in each call that it is nested in. */
const DOUBLES_TEXT = /regexp_replace\('\w*', '\w\*'/;

const COMMANDS = [
  "create or replace temporary view v using tsfile options (path 'a.tsfile', form = 'narrow')",
  "create table if not exists t (a int, b array<decimal(9, 2)>) using csv location 'a'",
  "insert into t (a, b) values (1, 'x'), (2, null); insert overwrite table t select * from v",
  "insert overwrite directory 'out' using parquet select * from tsfile.`a.tsfile`",
  "drop view if exists v; show tables; describe v; explain select 1; cache table v",
  "set time zone 'Europe/Berlin'; set spark.sql.session.timeZone = UTC",
];

/** @returns {Target} */
export function syntax() {
  const statements = statementsByFile().flat();
  return {
    next(random) {
      const text = damageText(random.oneIn(4) ? COMMANDS : statements, random);
      return { about: text, run: () => parseStatements(text) };
    },
  };
}

/** Through analysis and pushdown, without the engine. */
export function plan() {
  // The plan is not wanted, only that it can be made.
  console.log = () => undefined;
  return queryTarget(
    (frame) => frame.explain(),
    () => true,
  );
}

export function rows() {
  return queryTarget(
    (frame) => readRows(frame.batches()),
    (text) => !MAKES_DATA.test(text) && !DOUBLES_TEXT.test(text),
  );
}

/**
 * @param {(frame: DataFrame) => Promise<void>} act
 * @param {(query: string) => boolean} isSample
 * @returns {Promise<Target>}
 */
async function queryTarget(act, isSample) {
  /** @type {{ spark: ReturnType<typeof createSession>, queries: string[] }[]} */
  const files = [];
  for (const statements of statementsByFile()) {
    const spark = createSession();
    for (const view of statements.filter((text) => text.startsWith("create temp"))) {
      // Some are there to be refused.
      await spark.execute(view).catch(() => undefined);
    }
    const queries = statements.filter((text) => /^(select|with)\b/.test(text) && isSample(text));
    files.push({ spark, queries });
  }
  return {
    next(random) {
      const { spark, queries } = random.pick(files);
      const text = damageText(queries, random);
      async function run() {
        if (parseStatements(text).every(({ kind }) => kind === "query")) await act(spark.sql(text));
      }
      return { about: text, run };
    },
  };
}

/** The statements whose answers Spark recorded. */
function statementsByFile() {
  return readdirSync(ANSWERS)
    .sort()
    .map((name) => readFileSync(join(ANSWERS, name), "utf8").trim().split("\n\n"))
    .map((cases) => cases.map((text) => text.split("\n----\n")[0]));
}
