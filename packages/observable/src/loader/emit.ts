import { invalidOption } from "@tsfile-js/core/internal/options";
import { suggest } from "@tsfile-js/core/internal/text";
import { type Batches, encodeBatches, formatOfFile } from "@tsfile-js/formats/internal/files";
import {
  batchesOf,
  type PlotData,
  plotReadyBatches,
  type PlotReadyOptions,
} from "@tsfile-js/plot/internal";
import { formatOf, FORMATS, type LoaderFormat } from "./format.js";
import { jsonChunks } from "./json.js";
import { keepStdoutForData, write } from "./stdout.js";

export interface EmitOptions extends PlotReadyOptions {
  /** Default: what the loader's name says. */
  format?: LoaderFormat;
  /** CSV and TSV: for files that go to a spreadsheet, puts an apostrophe before formulas. */
  escapeFormulas?: boolean;
}

let hasEmitted = false;

/** Streams rows to standard output as the loader's file, in the types that Plot understands. */
export async function emit(data: PlotData, options: EmitOptions = {}): Promise<void> {
  const { format = formatOf(process.argv.at(1) ?? ""), escapeFormulas = false } = options;
  if (!FORMATS.includes(format)) {
    throw invalidOption(`Unknown format "${format}". ${suggest(format, FORMATS)}`);
  }
  if (hasEmitted) {
    throw invalidOption("A loader makes one file, so it can emit only once.");
  }
  keepStdoutForData();
  const batches = plotReadyBatches(batchesOf(data), options);
  hasEmitted = true;
  let hasWritten = false;
  try {
    for await (const chunk of chunksOf(batches, format, escapeFormulas)) {
      hasWritten = true;
      await write(chunk);
    }
  } catch (error) {
    // Half a file must fail the build even if the loader catches the error.
    if (hasWritten) process.exitCode = 1;
    hasEmitted = hasWritten;
    throw error;
  }
}

function chunksOf(
  batches: Batches,
  format: LoaderFormat,
  escapeFormulas: boolean,
): AsyncIterable<string | Uint8Array> {
  if (format === "json") return jsonChunks(batches);
  if (format === "tsv")
    return encodeBatches(batches, "csv", { ...formatOfFile(".tsv")?.implied, escapeFormulas });
  return encodeBatches(batches, format, { escapeFormulas, layout: "stream" });
}
