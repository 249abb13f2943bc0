import type { SourceOptions, TableSource } from "../plan/table-source.js";
import type { Read } from "../plan/tree.js";
import { formatOf } from "./format-names.js";
import { tsFileSource } from "./tsfile/source.js";

/** The source of one action, which asks for the schema before it scans. */
export async function openSource(read: Read, options: SourceOptions): Promise<TableSource> {
  const format = formatOf(read);
  switch (format) {
    case "tsfile":
      return tsFileSource(read, options);
    case "iotdb":
      return (await import("./iotdb/source.js")).iotdbSource(read, options.signal);
    // These two infer their types by Spark's rules.
    case "csv":
      return (await import("./files/csv.js")).csvSource(read);
    case "ndjson":
      return (await import("./files/json.js")).jsonSource(read);
    default:
      return (await import("./files/typed-files.js")).typedFileSource(read, format);
  }
}
