import { throwIfAborted } from "../../base/errors.js";
import { Rows, TIME } from "../../columns/rows.js";
import type { Settings } from "../read-settings.js";
import type { Pacer } from "../table/pacer.js";
import type { TableQuery } from "../table/query.js";
import type { Stream, StreamGroup } from "./streams.js";

// A batch is closed at the first page that takes it past one of these.
const BATCH_ROWS = 65_536;
const BATCH_CELLS = 4 * 1024 * 1024;
const BATCH_BYTES = 64 * 1024 * 1024;

/** Room for the page that closes a batch; writers end a page at this many rows by default. */
const PAGE_ROWS = 10_000;

/** Gathers the streams' rows into batches, from the offset up to the limit. */
export async function* batchRows(
  groups: AsyncIterable<StreamGroup>,
  query: TableQuery,
  { offset, limit, signal }: Settings,
  pacer: Pacer,
): AsyncGenerator<Rows> {
  const batchSize = Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / query.isOutput.size));
  const end = offset + limit;
  let passed = 0;
  let done = 0;
  const origin = new Rows(query.types, 0);
  let rows: Rows | undefined;

  const returned = (): number => Math.max(Math.min(passed, end) - offset, 0);
  const close = (full: Rows): Rows | undefined => {
    const start = Math.max(offset - passed, 0);
    const stop = Math.min(end - passed, full.length);
    passed += full.length;
    if (start >= stop) return undefined;
    return stop - start === full.length ? full : full.slice(start, stop);
  };

  scanning: for await (const { streams, fraction: part } of groups) {
    const rowsOfGroup = streams.reduce((sum, stream) => sum + stream.rows, 0);
    // Devices that are still to be planned are taken to be like these.
    let rowsAhead = Math.ceil((rowsOfGroup * Math.max(1 - done, part)) / part);
    const partOfStream = part / streams.length;
    if (streams.length === 0) done += part;
    for (const stream of drain(streams)) {
      for (let hasMore = true; hasMore;) {
        const wanted = Math.min(batchSize, end - passed);
        rows ??= origin.successor(
          wanted,
          Math.min(wanted + Math.min(wanted, PAGE_ROWS), rowsAhead),
        );
        hasMore = await stream.reader.read(rows);
        const isFull = rows.length >= wanted || rows.byteLength >= BATCH_BYTES;
        if (!isFull && !pacer.isDue) continue;

        const fraction = done + partOfStream * (hasMore ? partDone(stream, rows) : 1);
        if (isFull) {
          const batch = close(rows);
          rows = undefined;
          pacer.report(returned(), fraction);
          if (batch) yield batch;
          throwIfAborted(signal);
          if (passed >= end) break scanning;
        }
        if (pacer.isDue) await pacer.pause(returned(), fraction);
      }
      rowsAhead -= stream.rows;
      done += partOfStream;
    }
  }
  const last = rows && close(rows);
  pacer.report(returned(), 1);
  if (last) yield last;
}

/** Lets go of each item as it is passed, so that a finished stream's buffers can be freed. */
function* drain<Item>(items: Item[]): Generator<Item> {
  items.reverse();
  for (let item = items.pop(); item !== undefined; item = items.pop()) yield item;
}

function partDone({ span }: Stream, rows: Rows): number {
  const time = rows.column(TIME).int64().at(-1) ?? span.start;
  const part = Number(time - span.start) / (Number(span.end - span.start) + 1);
  return Math.min(Math.max(part, 0), 1);
}
