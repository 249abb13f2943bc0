// Spark's SQL test files, which are fetched from Maven Central on first use.
import fs from "node:fs";
import path from "node:path";
import { unpackedArtifact } from "../../support/java.js";

export const VERSION = "4.3.0";

/** Files that Spark's harness runs with other settings or with UDFs, and those about scripts and plans. */
const SKIPPED_FILES =
  /^(nonansi|timestampNTZ|udf|udaf|udtf|scripting)\/|^(transform|explain|execute-immediate)/;
/** Settings that change no answer, or only switch a feature on. */
export const HARMLESS =
  /^(?!.*legacy.).*(optimizer|singlePass|codegen|adaptive|broadcast|crossJoin|asofJoin|cteRecursion|parallelism|scripting|groupByAliases)/i;

const CACHE = await unpackedArtifact(`org.apache.spark:spark-sql_2.13:${VERSION}:jar:tests`, [
  "sql-tests/inputs",
  "sql-tests/results",
  "test-data/postgresql",
]);

/** Names such as `postgreSQL/window_part1`. */
export function listFiles() {
  return fs
    .readdirSync(path.join(CACHE, "sql-tests/results"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".sql.out"))
    .map((name) => name.slice(0, -".sql.out".length).replaceAll(path.sep, "/"))
    .sort();
}

const read = (...parts) => fs.readFileSync(path.join(CACHE, ...parts), "utf8");

export function needsOtherSettings(file) {
  const settings = read("sql-tests/inputs", `${file}.sql`).matchAll(/^--SET\s+([\w.]+)/gm);
  return SKIPPED_FILES.test(file) || [...settings].some(([, key]) => !HARMLESS.test(key));
}

export function casesOf(file) {
  const blocks = read("sql-tests/results", `${file}.sql.out`).split(/^-- !query\n/m);
  return blocks.slice(1).map((block) => {
    const [sql, schema, output] = block.split(/^-- !query (?:schema|output)\n/m);
    const fails = schema.trim() === "struct<>" && /^[\w.$]+(Exception|Error)\w*\n/.test(output);
    const bare = sql.replace(/^(\s*--.*\n)*/, "").trim();
    return { sql: bare, schema: schema.trim(), output: output.trimEnd(), fails };
  });
}

/** The tables that Spark's harness gives every file. */
export async function createSharedTables(spark, text) {
  const tenk = `unique1 unique2 two four ten twenty hundred thousand twothousand fivethous tenthous
    odd even`.replace(/\w+/g, "$& int,");
  const columns = `${tenk} stringu1 string, stringu2 string, string4 string`;
  for (const [name, file, schema] of [
    ["aggtest", "agg.data", "a int, b float"],
    ["onek", "onek.data", columns],
    ["tenk1", "tenk.data", columns],
  ]) {
    if (!text.includes(name)) continue;
    const source = path.join(CACHE, "test-data/postgresql", file);
    spark.read.schema(schema).csv(source, { sep: "\t" }).cache().createOrReplaceTempView(name);
  }
  if (/\btestdata\b/i.test(text) && !/\bview\s+testdata\b/i.test(text)) {
    await spark.execute(
      "create view testdata as select int(id) as key, string(id) as value from range(1, 101)",
    );
  }
}
