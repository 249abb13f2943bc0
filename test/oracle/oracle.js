import { join } from "node:path";
import { runJava } from "../support/java.js";
import { runPython } from "../support/python.js";

/**
 * A version 3 or 4 file as ndjson, read by Apache's Java library.
 * @param {string} file
 * @param {string} [table] Without it, the tree-model data in narrow form.
 */
export function dumpWithJava(file, table) {
  const args = table === undefined ? [file] : [file, table];
  const flags = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];
  return runJava(join(import.meta.dirname, "Dump.java"), args, { flags });
}

/**
 * A version 4 file of one table or of tree data as ndjson, read by Apache's C++ library.
 * @param {string} file
 * @param {bigint[]} [range] The first and the last time.
 */
export function dumpWithCpp(file, range = []) {
  return runPython(join(import.meta.dirname, "dump.py"), [file, ...range.map(String)]);
}

/**
 * For each tree series, the times at which Apache's Java library finds a value above the bound.
 * @param {string} file
 * @param {[device: string, measurement: string, type: string, bound: string][]} series
 * @returns {Promise<number[][]>}
 */
export async function filterWithJava(file, series) {
  const output = await runJava(join(import.meta.dirname, "Query.java"), [file, ...series.flat()]);
  return JSON.parse(`[${output.trim().replaceAll("\n", ",")}]`);
}

/**
 * Runs spark_answers.py, which starts a local Apache Spark.
 * @param {string[]} args
 */
export function askSpark(args) {
  const script = join(import.meta.dirname, "spark_answers.py");
  return runPython(script, args, { requirements: ["pyspark==4.3.0"] });
}
