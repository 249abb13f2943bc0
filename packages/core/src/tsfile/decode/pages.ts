// The three kinds of page body. Each function runs in one go, since it owns the workspace.
import { DataFault } from "../../base/errors.js";
import type { Column } from "../../columns/column.js";
import type { ByteRange } from "../../storage/byte-ranges.js";
import type { Decoder } from "../codecs/codec.js";
import { workspace } from "../codecs/workspace.js";
import { countAndTimes } from "../metadata/gather-series.js";
import type { Page, Statistics } from "../types.js";
import { appendValues, bytesAt, type Presence } from "./append-values.js";
import type { DecodeContext } from "./context.js";
import type { OpenChunk } from "./open-chunk.js";
import { checkLimit } from "./read-chunk.js";

/** Whether decoded times ascend, are out of order, or are not the times of this page at all. */
export type TimeOrder = "ascending" | "unsorted" | "wrong";

/** A page of an aligned device's times. */
export function decodeTimePage(
  chunk: OpenChunk,
  page: Page,
  body: number,
  decoder: Decoder,
  times: Column,
): TimeOrder {
  return appendTimes(chunk, page, decoder, body, body + page.size, times);
}

/** A page of a plain series: the size of its times, the times, the values. */
export function decodePlainPage(
  chunk: OpenChunk,
  page: Page,
  body: number,
  time: { decoder: Decoder; column: Column },
  value: { decoder: Decoder; column: Column } | undefined,
): TimeOrder {
  const end = body + page.size;
  const { start: timesStart, end: timesEnd } = timesInPlainPage(page, body);
  const order = appendTimes(chunk, page, time.decoder, timesStart, timesEnd, time.column);
  if (value && order !== "wrong") {
    const { statistics } = page;
    const decoded = value.decoder(timesEnd, end, statistics.count, statistics);
    appendValues(value.column, chunk, decoded, statistics.count);
  }
  return order;
}

/** Where the times of a plain page lie in the workspace. The values follow them. */
export function timesInPlainPage(page: Page, body: number): ByteRange {
  let start = body;
  let size = 0;
  for (let shift = 0, byte = 0x80; byte >= 0x80 && shift < 35; shift += 7) {
    byte = workspace.bytes[start++];
    size += (byte & 0x7f) * 2 ** shift;
  }
  if (start + size > body + page.size) {
    throw new DataFault(`its times take ${size} of its ${page.size} bytes`);
  }
  return { start, end: start + size };
}

/** The rows that an aligned value page covers, nulls included. */
export function countRows({ limits }: DecodeContext, page: Page, body: number): number {
  const rows = workspace.view.getInt32(body);
  if (rows < 0 || 4 + Math.ceil(rows / 8) > page.size) {
    throw new DataFault(`it declares ${rows} rows in ${page.size} bytes`);
  }
  checkLimit(rows, "points", "pagePoints", limits.pagePoints);
  return rows;
}

/** An aligned value page, once inflated: a count of rows, a bitmap, the values that are not null. */
export function decodeValuePage(
  chunk: OpenChunk,
  page: Page,
  body: number,
  decoder: Decoder,
  column: Column,
): void {
  const { context } = chunk;
  const rows = countRows(context, page, body);
  const values = passBitmap(context, page, body);
  const { count } = page.statistics;
  if (count === 0) {
    column.appendNulls(rows);
    return;
  }
  const decoded = decoder(values, body + page.size, count, page.statistics);
  let presence: Presence | undefined;
  if (count < rows) {
    presence = { rows, address: workspace.allocate(rows) };
    context.kernels.unpackBitmap(body + 4, rows, presence.address);
  }
  appendValues(column, chunk, decoded, count, presence);
}

/** Checks the bitmap of an aligned value page, and returns where the values start. */
export function passBitmap(context: DecodeContext, page: Page, body: number): number {
  const rows = countRows(context, page, body);
  const count = context.kernels.countBits(body + 4, rows);
  if (count !== page.statistics.count) {
    throw new DataFault(
      `its bitmap marks ${count} values, its statistics ${page.statistics.count}`,
    );
  }
  return body + 4 + Math.ceil(rows / 8);
}

/** Appends nothing if the times contradict the page's statistics. */
function appendTimes(
  chunk: OpenChunk,
  page: Page,
  decoder: Decoder,
  start: number,
  end: number,
  column: Column,
): TimeOrder {
  const { address, order } = decodeTimes(chunk.context, page, decoder, start, end);
  const { count } = page.statistics;
  if (order !== "wrong") column.appendValues(bytesAt(address, 8 * count), count);
  return order;
}

export function decodeTimes(
  { kernels }: DecodeContext,
  { statistics }: Page,
  decoder: Decoder,
  start: number,
  end: number,
): { address: number; order: TimeOrder } {
  const { count } = statistics;
  // What a plain page's statistics say about its values does not hold for its times.
  const address = decoder(
    start,
    end,
    count,
    countAndTimes(count, statistics.start, statistics.end),
  );
  const isAscending = kernels.isAscending(address, count) !== 0;
  if (!spans(address, statistics, isAscending)) return { address, order: "wrong" };
  return { address, order: isAscending ? "ascending" : "unsorted" };
}

function spans(address: number, { count, start, end }: Statistics, isAscending: boolean): boolean {
  if (isAscending) {
    const last = workspace.view.getBigInt64(address + 8 * (count - 1), true);
    return workspace.view.getBigInt64(address, true) === start && last === end;
  }
  const sorted = new BigInt64Array(workspace.buffer, address, count).toSorted();
  return sorted[0] === start && sorted[count - 1] === end;
}

export function wrongTimes(): DataFault {
  return new DataFault("its times do not match its statistics");
}
