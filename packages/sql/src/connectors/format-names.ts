import { suggest } from "@tsfile-js/core/internal";
import { errorAt } from "../plan/position.js";
import type { Read } from "../plan/tree.js";

/** The endings of each format's files. The first is the one that we write. */
export const EXTENSIONS = {
  tsfile: [".tsfile"],
  csv: [".csv", ".tsv"],
  json: [".json", ".ndjson", ".jsonl"],
  parquet: [".parquet"],
  arrow: [".arrow", ".feather"],
} as const;

export type FileFormat = keyof typeof EXTENSIONS;
export type Format = FileFormat | "iotdb";

const FILE_FORMATS = Object.keys(EXTENSIONS) as FileFormat[];
const FORMATS: Format[] = [...FILE_FORMATS, "iotdb"];

const IOTDB_PROVIDER = "org.apache.iotdb.spark.table.db.iotdbtableprovider";

/** The Spark connectors' class names count too. */
export function formatOf({ format, at }: Pick<Read, "format" | "at">): Format {
  const name = format.toLowerCase().replace(IOTDB_PROVIDER, "iotdb");
  const found = name.split(".").includes("tsfile") ? "tsfile" : FORMATS.find((one) => one === name);
  if (found) return found;
  const message = `The format ${format} is not supported. ${suggest(format, FORMATS)}`;
  throw errorAt("UNSUPPORTED", message, at);
}

/** The format to take when none is named. */
export function formatOfPath(path = ""): Format {
  const hasEnding = (ending: string): boolean => path.toLowerCase().endsWith(ending);
  return FILE_FORMATS.find((format) => EXTENSIONS[format].some(hasEnding)) ?? "tsfile";
}
