import type { Warning, WriteOptions } from "@tsfile-js/core";
import type { AccessOptions } from "@tsfile-js/core/internal/files";
import type {
  Destination,
  PartDirectory,
  SaveMode,
  Target,
  WriteSettings,
} from "@tsfile-js/core/internal/write";
import type { FormatName } from "@tsfile-js/formats/internal/files";
import type { RecordBatch, Schema } from "apache-arrow";
import type { Read, SelectItem, TextOptions } from "../plan/tree.js";
import type { FileOptions } from "./files/options.js";

/** The rows to save. Each call runs the query anew. */
export interface Result {
  schema(): Promise<Schema>;
  /** Gives the rows sorted by the columns at these positions, and otherwise in their own order. */
  batches(clusterBy: readonly number[]): AsyncIterable<RecordBatch>;
  select(items: readonly SelectItem[]): Result;
  limit(count: number): Result;
  /** On a cluster: has each task write its own rows, which are sorted by these columns. */
  readonly distribute?:
    ((task: WriteTask, clusterBy: readonly number[]) => Promise<TaskReport[]>) | undefined;
}

/** What `df.write` has been told. */
export interface SaveRequest {
  readonly target: Target;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
  /** The columns that reading a directory in this format gives. */
  readonly columnsIn: (directory: string) => Promise<readonly string[]>;
}

/** Writes the files of one format. */
export interface FileSink<Summary> {
  /** A name that ends in one of these is a single file. Parts get the first. */
  readonly extensions: readonly string[];
  /** Called before the parts of a directory are written. */
  prepare?(directory: PartDirectory, partitionBy: readonly string[], result: Result): Promise<void>;
  /** The prepared sink as plain data, from which a cluster's task makes its own. */
  spec(): SinkSpec;
  /** Receives the warnings of a cluster's tasks. */
  warn?(warning: Warning): void;
  write(batches: AsyncIterable<RecordBatch>, destination: Destination): Promise<Summary>;
  /**
   * Told why the parts could not be written. If another attempt would keep every row, it gives the
   * columns whose values must not share a part in that attempt. Otherwise it throws.
   */
  recover?(error: unknown): readonly string[];
  /** Called when all parts are written, before they are shown. */
  check?(directory: PartDirectory, summaries: readonly Summary[]): Promise<void>;
}

export type SinkSpec =
  | { readonly format: FormatName; readonly options: FileOptions }
  | {
      readonly format: "tsfile";
      readonly settings: Omit<WriteSettings, "warn">;
      readonly name: string | undefined;
    };

export type WriteTask =
  | { readonly kind: "iotdb"; readonly options: TextOptions }
  | {
      readonly kind: "files";
      readonly sink: SinkSpec;
      /** Where the task writes its files. They become parts only when the whole write succeeds. */
      readonly drafts: string;
      readonly access: AccessOptions;
      readonly partitionBy: readonly number[];
    };

export interface TaskReport {
  readonly parts: readonly { folders: readonly string[]; draft: string; summary: unknown }[];
  readonly warnings: readonly Warning[];
}

/** What `df.write` or a command has been told. */
export interface Write extends Pick<Read, "format" | "options" | "at"> {
  /** In place of the option `path`. */
  readonly target?: Target;
  readonly mode?: SaveMode;
  readonly partitionBy: readonly string[];
  /** A TsFile's options, which win over those in text. */
  readonly given?: WriteOptions;
  /** The tags of a TsFile if no option names any. More are added if rows would be lost. */
  readonly usualTags?: readonly string[] | undefined;
  /** The session's setting, which an option overrides. */
  readonly threads: number | undefined;
  readonly signal: AbortSignal;
}
