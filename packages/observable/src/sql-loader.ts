// Framework runs this as: sql-loader.js LOADER [--parameter=value ...]
import { readFile } from "node:fs/promises";
import { messageOf } from "@tsfile-js/core/internal/errors";
import { invalidOption } from "@tsfile-js/core/internal/options";
import { sqlTextOf } from "@tsfile-js/sql/internal/syntax";
import { emit } from "./loader/emit.js";
import { formatOf } from "./loader/format.js";
import { spark } from "./loader/spark.js";

async function load(path: string, args: readonly string[]): Promise<void> {
  const format = formatOf(path);
  const text = sqlTextOf(await readFile(path));
  await emit(spark.sql(text, routeParameters(args)), { format });
  await spark.stop();
}

/** The values of a route such as `[device].arrow`, which Framework passes as `--device=pump-1`. */
function routeParameters(args: readonly string[]): Record<string, string> {
  const entries = args.map((arg): [string, string] => {
    const match = /^--([^=]+)=(.*)$/s.exec(arg);
    if (match) return [match[1], match[2]];
    throw invalidOption(`Expected --name=value, not ${JSON.stringify(arg)}.`);
  });
  return Object.fromEntries(entries);
}

const [path, ...args] = process.argv.slice(2);
load(path, args).catch((error: unknown) => {
  console.error(`${path}: ${messageOf(error)}`);
  process.exitCode = 1;
});
