// Runs one of Spark's files in a session of its own, and gives a verdict on each statement.
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createSession } from "@tsfile-js/sql";
import { answerOf } from "./answer.js";
import { differenceOf, isCrash, schemaText } from "./compare.js";
import { Drift } from "./drift.js";
import { casesOf, createSharedTables } from "./files.js";
import { reasonToDiffer } from "./open-answers.js";

const ZONE = "America/Los_Angeles";

const PLAIN_TABLE =
  /^(create\s+table\s+[^(]*?(?:\(.*\)\s*)??)(?:using\s+\w+\s*)?((?:\bas\b.*)?)$/is;
let tableCount = 0;

/** There is no catalog, so a table without a path gets a folder of Parquet files. */
function withPath(sql) {
  const hasClauses = /\b(options|location|using\s+\w+\s+(?!as\b)\w)/i.test(sql);
  const [, head, query] = (!hasClauses && PLAIN_TABLE.exec(sql)) || [];
  return head ? `${head} using parquet options (path 't${tableCount++}') ${query}` : sql;
}

async function judge(spark, drift, file, test) {
  const { sql, schema, output, fails } = test;
  // Spark runs the PostgreSQL files with its legacy intervals.
  const isLegacy = file.startsWith("postgreSQL/") && /:interval[,>]/.test(schema);
  if (drift.noteSetting(test) || isLegacy || /^(explain|show\s+tables)\b/i.test(sql)) {
    return { verdict: "skipped" };
  }
  if (drift.affects(sql)) {
    await drift.noteChanges(spark, test, false);
    return { verdict: "no set-up" };
  }

  const ours = await answerOf(spark, withPath(sql)).catch((error) => ({ error }));
  await drift.noteChanges(spark, test, !("error" in ours));
  if ("error" in ours) {
    const { error } = ours;
    const detail = `${error.code ?? error.name}: ${error.message}`;
    if (fails) return { verdict: "refused too", note: isCrash(error) ? "raw" : undefined, detail };
    if (error.code === "UNKNOWN_TABLE") return { verdict: "no set-up", detail };
    return { verdict: isCrash(error) ? "crashed" : "refused", detail };
  }

  const detail = [schemaText(ours), ...ours.rows].join("\n");
  if (fails) return { verdict: "answered", detail };
  const isCommand = (schema === "struct<>" && !output) || /^set\b/i.test(sql);
  const note = isCommand ? "command" : differenceOf(test, ours);
  if (!note || note === "command" || note === "names") return { verdict: "same", note, detail };
  const reason = reasonToDiffer(file, sql, note);
  return { verdict: reason ? "open" : "wrong", note: reason ?? note, detail };
}

export async function* runFile(file) {
  const tests = casesOf(file);
  const [home, folder] = [process.cwd(), fs.mkdtempSync(path.join(tmpdir(), "spark-golden-"))];
  process.chdir(folder);
  const spark = createSession({ config: { "spark.sql.session.timeZone": ZONE } });
  try {
    await createSharedTables(spark, tests.map(({ sql }) => sql).join("\n"));
    const drift = new Drift();
    for (const test of tests) yield { test, ...(await judge(spark, drift, file, test)) };
  } finally {
    await spark.stop();
    process.chdir(home);
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
