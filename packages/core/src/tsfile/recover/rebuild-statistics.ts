// A chunk of one page keeps its statistics only in the index. Its count and times are rebuilt here.
import { Block, ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { countAndTimes, NO_POINTS } from "../metadata/gather-series.js";
import type { Page, Statistics } from "../types.js";
import { decodeTimes, readBody, readPlainTimes, type Times, unknownTimes } from "./page-times.js";
import { type FoundChunk, pagesOf, type Scan } from "./scan-chunk.js";

/** Sets the statistics of a group's single-page chunks. */
export async function rebuildStatistics(scan: Scan, chunks: readonly FoundChunk[]): Promise<void> {
  for (const chunk of chunks.filter(({ role }) => role === "plain")) {
    const page = await lonePage(scan, chunk);
    if (page) chunk.statistics = spanOf(await readPlainTimes(scan, chunk, page));
  }
  for (const [time, values] of pairWithTimes(chunks)) {
    let times = time.header.isSinglePage ? await readTimeChunk(scan, time) : undefined;
    if (times) time.statistics = spanOf(times);
    for (const chunk of values) {
      const page = await lonePage(scan, chunk);
      if (!page) continue;
      times ??= await readTimeChunk(scan, time);
      chunk.statistics = measureValues(await readBody(scan, chunk, page), times);
    }
  }
}

async function lonePage(scan: Scan, chunk: FoundChunk): Promise<Page | undefined> {
  if (!chunk.header.isSinglePage) return undefined;
  for await (const page of pagesOf(scan, chunk)) {
    if (page.size > 0) return page;
  }
  return undefined;
}

/**
 * Each time chunk, with the single-page value chunks that go with it. IoTDB's compaction writes
 * columns in batches, with one chunk for each time chunk; otherwise values follow their times.
 */
function pairWithTimes(chunks: readonly FoundChunk[]): Map<FoundChunk, FoundChunk[]> {
  const times: FoundChunk[] = [];
  const columns = new Map<string, { chunk: FoundChunk; after: number }[]>();
  for (const chunk of chunks) {
    if (chunk.role === "time") times.push(chunk);
    if (chunk.role !== "value") continue;
    const column = columns.get(chunk.name) ?? [];
    column.push({ chunk, after: times.length - 1 });
    columns.set(chunk.name, column);
  }

  const pairs = new Map(times.map((time): [FoundChunk, FoundChunk[]] => [time, []]));
  for (const [name, column] of columns) {
    const isFull = column.length === times.length;
    column.forEach(({ chunk, after }, i) => {
      if (!isFull && after === (i === 0 ? -1 : column[i - 1].after)) {
        throw new DataFault(`no chunk of times goes with a chunk of ${name}`);
      }
      if (chunk.header.isSinglePage) pairs.get(times[isFull ? i : after])?.push(chunk);
    });
  }
  return pairs;
}

async function readTimeChunk(scan: Scan, chunk: FoundChunk): Promise<Times> {
  const { encoding, isSinglePage } = chunk.header;
  const parts: Times[] = [];
  let count = 0;
  for await (const page of pagesOf(scan, chunk)) {
    const body = await readBody(scan, chunk, page);
    const knownCount = isSinglePage ? undefined : page.statistics.count;
    const part = await decodeTimes(scan, body, encoding, knownCount);
    if (!part) throw unknownTimes();
    parts.push(part);
    count += part.values.length;
    // These times are wanted for one page of values, which may not be larger.
    if (count > scan.limits.pagePoints) break;
  }
  if (parts.length === 1) return parts[0];

  const values = new BigInt64Array(count);
  let isAscending = true;
  let at = 0;
  for (const part of parts) {
    isAscending &&= part.isAscending && (at === 0 || values[at - 1] < part.values[0]);
    values.set(part.values, at);
    at += part.values.length;
  }
  return { values, isAscending };
}

/** A value page starts with its number of rows, and a bit for each that has a value. */
function measureValues(body: Uint8Array, times: Times): Statistics {
  const reader = new ByteReader(new Block(0, body));
  const rows = reader.int32();
  const bitmap = reader.take(Math.ceil(rows / 8));
  const hasValue = (row: number): boolean => (bitmap[row >> 3] & (0x80 >> (row & 7))) !== 0;
  let count = 0;
  let first = -1;
  let last = -1;
  for (let row = 0; row < rows; row++) {
    if (!hasValue(row)) continue;
    if (count++ === 0) first = row;
    last = row;
  }
  if (count === 0) return NO_POINTS;

  const { values, isAscending } = times;
  // Some C++ versions shift a column's values up when a row leaves it out.
  if (rows !== values.length) {
    throw new DataFault(`a column has ${rows} rows for ${values.length} times`);
  }
  if (isAscending) return countAndTimes(count, values[first], values[last]);
  return spanOf({ values: values.filter((_, row) => hasValue(row)), isAscending });
}

function spanOf({ values, isAscending }: Times): Statistics {
  if (values.length === 0) return NO_POINTS;
  const sorted = isAscending ? values : values.toSorted();
  return countAndTimes(sorted.length, sorted[0], sorted[sorted.length - 1]);
}
