// CSV, JSON, Parquet and Arrow.
import { TsFileError } from "@tsfile-js/core";
import { writeFile } from "../../formats/write-file.js";
import { EXTENSIONS, type FileFormat } from "../format-names.js";
import type { FileSink } from "../sink.js";
import type { FileOptions } from "./options.js";

export function fileSink(
  format: Exclude<FileFormat, "tsfile">,
  options: FileOptions,
): FileSink<number> {
  const { header = false, delimiter, escapeFormulas, nullValue = "", encoding = "utf-8" } = options;
  if (nullValue !== "" || !/^utf-?8$/i.test(encoding)) {
    const message =
      "Text is written in UTF-8, with nothing for a null. Leave out `encoding` and `nullValue`.";
    throw new TsFileError("INVALID_OPTION", message);
  }
  const how = { header, delimiter, escapeFormulas };
  return {
    extensions: EXTENSIONS[format],
    spec: () => ({ format, options }),
    write: (batches, destination) =>
      writeFile(batches, destination, format === "json" ? "ndjson" : format, how),
  };
}
