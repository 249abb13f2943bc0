import { suggest } from "@tsfile-js/core/internal/text";
import { FILE_FORMATS, FORMAT_NAMES, type FormatName } from "@tsfile-js/formats/internal/files";
import { errorAt } from "../plan/position.js";
import type { Read } from "../plan/tree.js";

export type Format = "tsfile" | FormatName | "iotdb";

const FORMATS: Format[] = ["tsfile", ...FORMAT_NAMES, "iotdb"];

const IOTDB_PROVIDER = "org.apache.iotdb.spark.table.db.iotdbtableprovider";

/** Finds a format by our name for it, by Spark's, or by the class name of its Spark connector. */
export function formatOf({ format, at }: Pick<Read, "format" | "at">): Format {
  const name = format.toLowerCase().replace(IOTDB_PROVIDER, "iotdb");
  if (name.split(".").includes("tsfile")) return "tsfile";
  const found = FORMATS.find((one) => one === name || sparkNameOf(one) === name);
  if (found) return found;
  const advice = suggest(format, FORMATS.map(sparkNameOf));
  throw errorAt("UNSUPPORTED", `The format ${format} is not supported. ${advice}`, at);
}

export function sparkNameOf(format: Format): string {
  if (format === "tsfile" || format === "iotdb") return format;
  return FILE_FORMATS[format].sparkName ?? format;
}
