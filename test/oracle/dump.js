// Prints a file as Apache's Java library reads it.
import { dumpWithJava } from "./oracle.js";

const [file, table] = process.argv.slice(2);
if (file === undefined) {
  console.error("Usage: node test/oracle/dump.js FILE [TABLE]");
  process.exit(2);
}
try {
  process.stdout.write(await dumpWithJava(file, table));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
