import type { RecordBatch, Schema } from "apache-arrow";
import type { Plan } from "../plan/tree.js";

/** Runs plans. The session and its DataFrames know no more of an engine than this. */
export interface Engine {
  schema(plan: Plan, signal: AbortSignal): Promise<Schema>;
  /** Yields at least one batch. Aborting frees the query even if nobody is reading it. */
  run(plan: Plan, signal: AbortSignal): AsyncIterable<RecordBatch>;
  /** Waits for aborted queries to end, and frees everything. */
  close(): Promise<void>;
}
