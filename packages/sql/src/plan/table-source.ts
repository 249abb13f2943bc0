import type { Predicate, Progress } from "@tsfile-js/core";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import type { Demand, ExecutorWork, Pipeline } from "@tsfile-js/core/internal/tasks";
import type { Data, Field, RecordBatch, Schema } from "apache-arrow";
import type { Member } from "../types/sql-types.js";
import type { Summary } from "./summaries.js";

export interface ScanRequest {
  /** The fields of the schema that are wanted. With none, batches carry only their row count. */
  readonly columns: readonly Field[];
  /** Must be applied exactly: the engine does not test these rows again. */
  readonly filter?: Predicate;
  /** Must be applied exactly too. */
  readonly limit?: number;
  /** How many rows to pass over first. */
  readonly offset?: number;
}

/** For each task, filters whose rows it reads one after another. Together they pass each row once. */
export type Split = (
  filter: Predicate | undefined,
  tasksFor: (bytes: number) => number,
  signal: AbortSignal,
) => Promise<(Predicate | undefined)[][]>;

/** Anything that a query can read rows from. */
export interface TableSource {
  /** For `explain`. It holds no secret. */
  readonly description: string;
  /** Whether `scan` may be given this filter. Default: no. */
  readonly accepts?: (filter: Predicate) => boolean;
  /** Whether it may be given an offset. */
  readonly acceptsOffset?: boolean;
  /** Whether the batches' buffers are nobody else's, so that they may move to another thread. */
  readonly givesBuffers: boolean;
  /** Warns if its times make no sense in the unit that is assumed for them. */
  readonly checkTimeUnit?: () => Promise<void>;
  schema(signal: AbortSignal): Promise<Schema>;
  /** A part of the source that is cheaper to open and gives the same answer to this demand. */
  readonly partFor?: ((demand: Demand) => Promise<TableSource | undefined>) | undefined;
  /** The types to cast the columns to, for a source that gives only text. */
  inferTypes?(signal: AbortSignal): Promise<Member[]>;
  scan(request: ScanRequest, signal: AbortSignal): AsyncIterable<RecordBatch>;
  /** About how many rows a scan would give, if that is cheap to find out. It guides the plan. */
  estimateRows?(request: ScanRequest, signal: AbortSignal): Promise<number | undefined>;
  /** Its filters also serve the sources that `reduced` gives. */
  readonly split?: Split;
  /** Start, end and step, if it is a range of numbers. */
  readonly range?: readonly bigint[];
  /** What a server is sent for this request, for `explain`. */
  readonly statementFor?: (request: ScanRequest) => string;
  /** The source of a summary, if that comes cheaper than the rows. A scan gives all its columns. */
  readonly reduced?: (summary: Summary) => TableSource | undefined;
  /** Present for a source that is read in core's tasks. */
  readonly tasks?: TaskSource;
}

/** What the planner and a cluster can ask of a source that is read in core's tasks. */
export interface TaskSource {
  /**
   * The source of a pipeline's result, whose scan gives all its columns. Absent if the read's own
   * options choose among the rows, or if the source is such a result already.
   */
  readonly computing?: ((pipeline: Pipeline, schema: Schema) => TableSource) | undefined;
  /** Whether the rows come device by device, as a pipeline takes them. */
  readonly isByDevice: boolean;
  /** The most rows of a window's partition. Undefined unless each partition is one device. */
  largestPartition(
    filter: Predicate | undefined,
    partitionBy: readonly string[],
    constant: readonly string[],
  ): Promise<number | undefined>;
  /** Undefined if the bytes are in this process. The request's limit is left to the caller. */
  forCluster(
    request: ScanRequest,
    countFor: (bytes: number) => number,
  ): Promise<ExecutorWork[] | undefined>;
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

/** What a source is told of the action that opens it. */
export interface SourceOptions {
  readonly signal: AbortSignal;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  readonly threads?: number | undefined;
}
