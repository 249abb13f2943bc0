import { join } from "node:path";
import { runJava } from "../support/java.js";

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
