import { nextTurn } from "#platform";
import { throwIfAborted } from "../base/errors.js";
import type { BatchSlice } from "../columns/arrow/from-batches.js";
import { RowBuffer } from "./row-buffer.js";
import type { Runs } from "./runs.js";
import type { Shape } from "./shape.js";
import type { TextClashes } from "./text-clashes.js";
import type { WriteSettings } from "./write-settings.js";

/** What the data held. */
export interface Intake {
  readonly rows: number;
  readonly points: number;
  readonly emptyRows: number;
  readonly clashes: TextClashes;
}

/** How long work may keep the event loop to itself. */
const TURN_MS = 40;

/** Passes the slices that were `taken`, and then the `rest`, through a buffer into the runs. */
export async function fillRuns(
  runs: Runs,
  shape: Shape,
  taken: BatchSlice[],
  rest: AsyncIterable<BatchSlice>,
  settings: WriteSettings,
): Promise<Intake> {
  const { bufferBytes, signal, onProgress } = settings;
  const buffer = new RowBuffer(shape, taken[0], settings);
  // A small buffer is much quicker. An aligned tree device is best seen whole: see `chunkGroupsOf`.
  const orderedBytes = settings.aligned && !shape.table ? bufferBytes : bufferBytes / 8;
  let rows = 0;
  let turnEnd = 0;

  async function pause(): Promise<void> {
    onProgress?.({ rows, bytesWritten: runs.bytesWritten });
    await nextTurn();
    throwIfAborted(signal);
    turnEnd = performance.now() + TURN_MS;
  }

  async function flush(isLast: boolean): Promise<void> {
    for (const group of buffer.drain()) {
      await runs.write(group, isLast);
      if (performance.now() > turnEnd) await pause();
    }
  }

  for await (const slice of inTurn(taken, rest)) {
    if (buffer.byteLength >= (buffer.isInOrder ? orderedBytes : bufferBytes)) await flush(false);
    buffer.append(slice);
    rows += slice.length;
    if (performance.now() > turnEnd) await pause();
  }
  await flush(true);
  return { rows, points: buffer.points, emptyRows: buffer.emptyRows, clashes: buffer.clashes };
}

/** Lets go of each slice as it is given out. */
async function* inTurn(
  taken: BatchSlice[],
  rest: AsyncIterable<BatchSlice>,
): AsyncGenerator<BatchSlice> {
  for (let slice = taken.shift(); slice; slice = taken.shift()) yield slice;
  yield* rest;
}
