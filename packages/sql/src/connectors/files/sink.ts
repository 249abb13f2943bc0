// Writes the formats of `@tsfile-js/formats`.
import { TsFileError } from "@tsfile-js/core";
import {
  FILE_FORMATS,
  type FormatName,
  formatOfFile,
  writeFile,
} from "@tsfile-js/formats/internal/files";
import type { FileSink } from "../sink.js";
import type { FileOptions } from "./options.js";

export function fileSink(format: FormatName, options: FileOptions): FileSink<number> {
  const { header = false, delimiter, escapeFormulas, nullValue = "", encoding = "utf-8" } = options;
  if (nullValue !== "" || !/^utf-?8$/i.test(encoding)) {
    const message =
      "Text is written in UTF-8, with nothing for a null. Leave out `encoding` and `nullValue`.";
    throw new TsFileError("INVALID_OPTION", message);
  }
  return {
    extensions: FILE_FORMATS[format].extensions,
    spec: () => ({ format, options }),
    write: (batches, destination) => {
      const layout = formatOfFile(destination.name)?.implied.layout;
      return writeFile(batches, destination, format, { header, delimiter, escapeFormulas, layout });
    },
  };
}
