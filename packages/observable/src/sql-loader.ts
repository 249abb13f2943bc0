// Framework runs this as: sql-loader.js LOADER [--parameter=value ...]
import { readFile } from "node:fs/promises";
import { messageOf } from "@tsfile-js/core/internal/errors";
import { sqlTextOf } from "@tsfile-js/sql/internal/syntax";
import { emit } from "./loader/emit.js";
import { formatOf } from "./loader/format.js";
import { routeParameters } from "./loader/route.js";
import { spark } from "./loader/spark.js";

async function load(path: string, args: readonly string[]): Promise<void> {
  const format = formatOf(path);
  const text = sqlTextOf(await readFile(path));
  await emit(spark.sql(text, routeParameters(args)), { format });
  await spark.stop();
}

const [path, ...args] = process.argv.slice(2);
load(path, args).catch((error: unknown) => {
  console.error(`${path}: ${messageOf(error)}`);
  process.exitCode = 1;
});
