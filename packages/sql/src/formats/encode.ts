import type { Batches } from "./cells/rows.js";

export type FileFormat = "csv" | "ndjson" | "arrow" | "parquet";

export interface EncodeOptions {
  /** CSV: puts an apostrophe before text that a spreadsheet would run. Default: true. */
  readonly escapeFormulas?: boolean | undefined;
  /** CSV: what stands between cells. Default: a comma. */
  readonly delimiter?: string | undefined;
  /** CSV: whether the first line names the columns. Default: true. */
  readonly header?: boolean | undefined;
  /** Arrow: a `stream` can be read as it arrives, a `file` (the default) adds an index. */
  readonly layout?: "stream" | "file" | undefined;
}

/** The contents of a file, piece by piece. A result without rows needs one empty batch. */
export async function* encodeBatches(
  batches: Batches,
  format: FileFormat,
  { escapeFormulas = true, delimiter, header, layout = "file" }: EncodeOptions = {},
): AsyncGenerator<string | Uint8Array> {
  switch (format) {
    case "csv": {
      const { csvChunks } = await import("./csv/write-csv.js");
      yield* csvChunks(batches, { escapeFormulas, delimiter, header });
      return;
    }
    case "ndjson": {
      const { ndjsonChunks } = await import("./ndjson/write-ndjson.js");
      yield* ndjsonChunks(batches);
      return;
    }
    case "arrow": {
      const { arrowChunks } = await import("./arrow/write-arrow.js");
      yield* arrowChunks(batches, layout);
      return;
    }
    case "parquet": {
      const { parquetChunks } = await import("./parquet/write-parquet.js");
      yield* parquetChunks(batches);
    }
  }
}
