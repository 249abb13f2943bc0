import type { InputFile } from "@tsfile-js/core/internal";
import type { FileFormat } from "./encode.js";
import type { InputOptions, InputTable } from "./input-table.js";

/** Finds out a file's columns. For text, that takes a pass over all of it. */
export async function openInput(
  file: InputFile,
  format: FileFormat,
  options: InputOptions = {},
): Promise<InputTable> {
  if (format === "csv" || format === "ndjson") {
    const { openTextTable } = await import("./text/text-table.js");
    const rows =
      format === "csv"
        ? await (await import("./csv/read-csv.js")).openCsv(file, options)
        : await (await import("./ndjson/read-ndjson.js")).openJson(file, options);
    return openTextTable(rows, options);
  }
  const { withTimes } = await import("./times/with-times.js");
  const table =
    format === "arrow"
      ? await (await import("./arrow/read-arrow.js")).openArrow(file, options)
      : await (await import("./parquet/read-parquet.js")).openParquet(file, options);
  return withTimes(table, file.name, options);
}
