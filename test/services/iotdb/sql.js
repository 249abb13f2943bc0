import { fileURLToPath } from "node:url";
import { compileJava } from "../../support/java.js";
import { run } from "../../support/processes.js";
import { runPython } from "../../support/python.js";

export const PYTHON_CLIENT = ["apache-iotdb==2.0.10"];

const beside = (/** @type {string} */ name) => fileURLToPath(new URL(name, import.meta.url));

/**
 * Runs statements with IoTDB's Java client, and gives the ndjson rows of each query among them.
 * @param {{ url: string }} iotdb
 * @param {"tree" | "table"} dialect
 * @param {string[]} statements
 */
export async function runWithJavaClient({ url }, dialect, statements) {
  const { java, classPath, main } = await compileJava(beside("Sql.java"), beside("pom.xml"));
  const logging = `-Dlogback.configurationFile=${beside("logback.xml")}`;
  const flags = ["-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", logging, "-cp", classPath];
  const output = await run(java, [...flags, main, url, dialect], { input: statements.join("\n") });
  return output.split(/^\n/m).slice(0, statements.filter((sql) => sql.startsWith("select")).length);
}

/**
 * Runs statements in the table dialect with IoTDB's Python client, and gives each SELECT's rows.
 * @param {{ url: string, database?: string, certificate?: string }} server
 * @param {string[]} statements
 * @returns {Promise<(string | null)[][][]>}
 */
export async function runWithPythonClient({ url, database, certificate }, ...statements) {
  const input = JSON.stringify({ url, database, certificate, statements });
  return JSON.parse(
    await runPython(beside("client.py"), [], { input, requirements: PYTHON_CLIENT }),
  );
}
