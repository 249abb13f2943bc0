import { nextTurn } from "#platform";
import { throwIfAborted } from "../../base/errors.js";
import type { BatchSlice } from "../../columns/arrow/from-batches.js";
import type { ColumnMapping } from "../mapping/column-mapping.js";
import { RowBuffer } from "../sort/row-buffer.js";
import type { TextClashes } from "../sort/text-clashes.js";
import type { WriteSettings } from "../write-settings.js";
import type { SortedFiles } from "./sorted-files.js";

/** What the data held, before any rows were merged. */
export interface InputSummary {
  readonly rows: number;
  readonly points: number;
  readonly emptyRows: number;
  readonly clashes: TextClashes;
}

/** How long work may keep the event loop to itself. */
const TURN_MS = 40;

/**
 * Passes the slices that were `taken`, and then the `rest`, through the row buffer to the output.
 */
export async function writeRows(
  files: SortedFiles,
  mapping: ColumnMapping,
  taken: BatchSlice[],
  rest: AsyncIterable<BatchSlice>,
  settings: WriteSettings,
): Promise<InputSummary> {
  const { bufferBytes, signal, onProgress } = settings;
  const buffer = new RowBuffer(mapping, taken[0], settings);
  // Rows that come sorted are flushed early, since a small buffer is much quicker. Not so for an
  // aligned tree, where a device's empty fields can be left out only if all its rows are at hand.
  const orderedBytes = settings.aligned && !mapping.table ? bufferBytes : bufferBytes / 8;
  let rows = 0;
  let turnEnd = 0;

  async function pause(): Promise<void> {
    onProgress?.({ rows, bytesWritten: files.bytesWritten });
    await nextTurn();
    throwIfAborted(signal);
    turnEnd = performance.now() + TURN_MS;
  }

  async function flush(isLast: boolean): Promise<void> {
    for (const group of buffer.drain()) {
      await files.write(group, isLast);
      if (performance.now() > turnEnd) await pause();
    }
  }

  for await (const slice of concatenated(taken, rest)) {
    if (buffer.byteLength >= (buffer.isInOrder ? orderedBytes : bufferBytes)) await flush(false);
    buffer.append(slice);
    rows += slice.length;
    if (performance.now() > turnEnd) await pause();
  }
  await flush(true);
  return { rows, points: buffer.points, emptyRows: buffer.emptyRows, clashes: buffer.clashes };
}

/** Empties `taken` as it goes, so that the memory of those slices can be freed. */
async function* concatenated(
  taken: BatchSlice[],
  rest: AsyncIterable<BatchSlice>,
): AsyncGenerator<BatchSlice> {
  for (let slice = taken.shift(); slice; slice = taken.shift()) yield slice;
  yield* rest;
}
