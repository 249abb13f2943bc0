import { TsFileError } from "@tsfile-js/core";
import { emptyBatch } from "@tsfile-js/core/internal/arrow";
import { throwIfAborted } from "@tsfile-js/core/internal/errors";
import { describeValue, isArrow } from "@tsfile-js/core/internal/options";
import type { RecordBatch, Table } from "apache-arrow";

/** What a DataFrame offers. */
interface Frame {
  batches(options: { signal?: AbortSignal }): AsyncIterable<RecordBatch>;
}

type Rows =
  | Table
  | RecordBatch
  | Frame
  | { toArrow(): Table | Promise<Table> }
  | AsyncIterable<RecordBatch>
  | Iterable<RecordBatch>;

/** An Arrow table, its batches, a DataFrame, or a promise of any of these. */
export type PlotData = Rows | Promise<Rows>;

export async function* batchesOf(
  data: PlotData,
  signal?: AbortSignal,
): AsyncGenerator<RecordBatch> {
  for await (const batch of await iterableOf(await data, signal)) {
    throwIfAborted(signal);
    if (!isArrow(batch)) throw notRows(`a list that holds ${describeValue(batch)}`);
    yield batch;
  }
}

async function iterableOf(
  rows: Rows,
  signal: AbortSignal | undefined,
): Promise<AsyncIterable<RecordBatch> | Iterable<RecordBatch>> {
  if (typeof rows !== "object" || (rows as Rows | null) === null)
    throw notRows(describeValue(rows));
  if (isArrow(rows)) {
    if (!("batches" in rows)) return [rows];
    return rows.batches.length > 0 ? rows.batches : [emptyBatch(rows.schema)];
  }
  if ("batches" in rows) return rows.batches({ signal });
  if ("toArrow" in rows) return iterableOf(await rows.toArrow(), signal);
  if (Symbol.asyncIterator in rows || Symbol.iterator in rows) return rows;
  throw notRows(describeValue(rows));
}

function notRows(found: string): TsFileError {
  return new TsFileError(
    "INVALID_DATA",
    `Expected an Arrow table, its batches or a DataFrame, not ${found}. ` +
      "Read a file first, or turn plain rows into a table with Arrow's tableFromJSON.",
  );
}
