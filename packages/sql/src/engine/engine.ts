import type { Progress } from "@tsfile-js/core";
import type { Zone } from "@tsfile-js/core/internal/time";
import type { RecordBatch, Schema } from "apache-arrow";
import type { TaskReport, WriteTask } from "../connectors/sink.js";
import type { Definition } from "../functions/definition.js";
import type { Plan, Read } from "../plan/tree.js";

/** One call by the user, which may ask an engine several things. */
export interface Action {
  readonly signal: AbortSignal;
  readonly zone: Zone;
  /** Whether sources are given the query's columns, filters, limits and aggregates. */
  readonly pushesDown: boolean;
  /** How many cores may be used. Undefined stands for all of them. */
  readonly threads: number | undefined;
  /** How many bytes the embedded engine may hold, if the user has set a limit. */
  readonly memoryLimit?: number | undefined;
  /** How deeply a query may be nested. */
  readonly maxDepth?: number | undefined;
  /** The functions that the user has registered, by their lower-case names. */
  readonly functions?: ReadonlyMap<string, Definition>;
  /** Those that the user has set. */
  readonly settings?: ReadonlyMap<string, string>;
  /** Told how far each read of TsFiles has got. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Whether the caller takes the batches at its own pace, with pauses of any length. */
  readonly mayPause?: boolean;
  /** Told of each source that is opened. */
  readonly onRead?: ((read: Read) => void) | undefined;
}

/** Runs plans. The session and its DataFrames know no more of an engine than this. */
export interface Engine {
  /** Whether it computes in other processes, which have none of the user's JavaScript. */
  readonly isRemote?: boolean;
  schema(plan: Plan, action: Action): Promise<Schema>;
  explain(plan: Plan, action: Action): Promise<string>;
  /** Yields at least one batch. Aborting frees the query even if nobody is reading it. */
  run(plan: Plan, action: Action): AsyncIterable<RecordBatch>;
  /** Given by an engine that writes where the rows are. A task without rows gives no report. */
  write?(plan: Plan, task: WriteTask, action: Action): Promise<TaskReport[]>;
  /** Waits for aborted queries to end, and frees everything. */
  close(): Promise<void>;
}
