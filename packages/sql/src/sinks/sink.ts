import type { Destination, PartDirectory, SaveMode, Target } from "@tsfile-js/core/internal";
import type { RecordBatch } from "apache-arrow";

/** What `df.write` has been told. */
export interface SaveRequest {
  readonly target: Target;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
}

/** Writes the files of one format. */
export interface FileSink<Summary> {
  /** A name that ends in one of these is a single file. Parts get the first. */
  readonly extensions: readonly string[];
  /** Called before the parts of a directory are written. `rows` runs the query anew. */
  prepare?(
    directory: PartDirectory,
    partitionBy: readonly string[],
    rows: () => AsyncIterable<RecordBatch>,
  ): Promise<void>;
  write(batches: AsyncIterable<RecordBatch>, destination: Destination): Promise<Summary>;
  /** Called when all parts are written, before they are shown. */
  check?(directory: PartDirectory, summaries: readonly Summary[]): Promise<void>;
}
