import { fileURLToPath } from "node:url";
import { compileJava } from "../../support/java.js";
import { run } from "../../support/processes.js";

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
