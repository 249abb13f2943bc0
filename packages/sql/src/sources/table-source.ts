import type { Predicate } from "@tsfile-js/core";
import type { RecordBatch, Schema } from "apache-arrow";

export interface ScanRequest {
  /** The columns wanted, in this order. With none, batches carry only their row count. */
  readonly columns: readonly string[];
  /** Must be applied exactly: the engine does not test these rows again. */
  readonly filter?: Predicate;
  readonly limit?: number;
}

/** Anything that a query can read rows from. */
export interface TableSource {
  /** Whether `scan` may be given a filter. */
  readonly acceptsFilter: boolean;
  schema(signal: AbortSignal): Promise<Schema>;
  /** The caller owns the batches, and may move their buffers (not dictionaries) to a thread. */
  scan(request: ScanRequest, signal: AbortSignal): AsyncIterable<RecordBatch>;
}
