import type { Predicate } from "@tsfile-js/core";
import type { PartSummary, SummaryRequest } from "@tsfile-js/core/internal";
import type { Data, Field, RecordBatch, Schema } from "apache-arrow";
import { batchOf } from "../plan/arrow-types.js";
import type { Member } from "../plan/types.js";

export interface ScanRequest {
  /** The fields of the schema that are wanted. With none, batches carry only their row count. */
  readonly columns: readonly Field[];
  /** Must be applied exactly: the engine does not test these rows again. */
  readonly filter?: Predicate;
  /** Must be applied exactly too. */
  readonly limit?: number;
}

/** Anything that a query can read rows from. */
export interface TableSource {
  /** For `explain`. It holds no secret. */
  readonly description: string;
  /** Whether `scan` may be given a filter. */
  readonly acceptsFilter: boolean;
  /** Whether the batches' buffers are nobody else's, so that they may move to another thread. */
  readonly givesBuffers: boolean;
  schema(signal: AbortSignal): Promise<Schema>;
  /** The types to cast the columns to, for a source that gives only text. */
  inferTypes?(signal: AbortSignal): Promise<Member[]>;
  scan(request: ScanRequest, signal: AbortSignal): AsyncIterable<RecordBatch>;
  /** Counts, extremes and sums by tag and partition, if those come cheaper than the rows. */
  readonly summarize?: (
    request: SummaryRequest,
    filter: Predicate | undefined,
    signal: AbortSignal,
  ) => AsyncIterable<PartSummary[]>;
}

/** The first rows of the batches. The rest is not read. */
export async function* limited(
  batches: AsyncIterable<RecordBatch> | Iterable<RecordBatch>,
  limit = Infinity,
): AsyncGenerator<RecordBatch> {
  let left = limit;
  for await (const batch of batches) {
    const length = Math.min(left, batch.numRows);
    const cut = (child: Data): Data => child.slice(0, length);
    yield length < batch.numRows
      ? batchOf(batch.schema, batch.data.children.map(cut), length)
      : batch;
    left -= length;
    if (left === 0) return;
  }
}
