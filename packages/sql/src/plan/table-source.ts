import type { Predicate, TimePrecision } from "@tsfile-js/core";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import type { Part } from "@tsfile-js/core/internal/tasks";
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
  readonly part?: Part;
}

/** Some of the rows that pass a filter. It is plain data. */
export type Share = Pick<ScanRequest, "filter" | "part">;

/** The shares of each task. Together they have each row once. */
export type Split = (
  filter: Predicate | undefined,
  tasksFor: (bytes: number) => number,
  signal: AbortSignal,
) => Promise<Share[][]>;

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
  /** The unit of the times that it gives as integers. */
  readonly timePrecision?: TimePrecision;
  schema(signal: AbortSignal): Promise<Schema>;
  /** The types to cast the columns to, for a source that gives only text. */
  inferTypes?(signal: AbortSignal): Promise<Member[]>;
  scan(request: ScanRequest, signal: AbortSignal): AsyncIterable<RecordBatch>;
  /** About how many rows a scan would give, if that is cheap to find out. It guides the plan. */
  estimateRows?(request: ScanRequest, signal: AbortSignal): Promise<number | undefined>;
  /** Its shares also serve the sources that `reduced` gives. */
  readonly split?: Split;
  /** Start, end and step, if it is a range of numbers. */
  readonly range?: readonly bigint[];
  /** What a server is sent for this request, for `explain`. */
  readonly statementFor?: (request: ScanRequest) => string;
  /** The source of a summary, if that comes cheaper than the rows. A scan gives all its columns. */
  readonly reduced?: (summary: Summary) => TableSource | undefined;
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

export function columnsIn(predicate: Predicate): string[] {
  if ("operands" in predicate) return predicate.operands.flatMap(columnsIn);
  return "operand" in predicate ? columnsIn(predicate.operand) : [predicate.column];
}
