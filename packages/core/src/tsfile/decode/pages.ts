// The three kinds of page body. Each function runs in one go, since it owns the workspace.
import { DataFault } from "../../base/errors.js";
import type { Column } from "../../columns/column.js";
import type { Decoder } from "../codecs/codec.js";
import { workspace } from "../codecs/workspace.js";
import type { Statistics } from "../types.js";
import { appendValues, bytesAt, type Presence } from "./append-values.js";
import type { Page } from "./headers.js";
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
  let timesStart = body;
  let timesSize = 0;
  for (let shift = 0, byte = 0x80; byte >= 0x80 && shift < 35; shift += 7) {
    byte = workspace.bytes[timesStart++];
    timesSize += (byte & 0x7f) * 2 ** shift;
  }
  const timesEnd = timesStart + timesSize;
  if (timesEnd > end) throw new DataFault(`its times take ${timesSize} of its ${page.size} bytes`);

  const order = appendTimes(chunk, page, time.decoder, timesStart, timesEnd, time.column);
  if (value && order !== "wrong") {
    const { statistics } = page;
    const decoded = value.decoder(timesEnd, end, statistics.count, statistics);
    appendValues(value.column, chunk, decoded, statistics.count);
  }
  return order;
}

/** The rows that an aligned value page covers, nulls included. */
export function countRows(chunk: OpenChunk, page: Page, body: number): number {
  const rows = workspace.view.getInt32(body);
  if (rows < 0 || 4 + Math.ceil(rows / 8) > page.size) {
    throw new DataFault(`it declares ${rows} rows in ${page.size} bytes`);
  }
  checkLimit(rows, "points", "pagePoints", chunk.context.limits.pagePoints);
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
  const rows = countRows(chunk, page, body);
  const { kernels } = chunk.context;
  const bitmap = body + 4;
  const count = kernels.countBits(bitmap, rows);
  if (count !== page.statistics.count) {
    throw new DataFault(
      `its bitmap marks ${count} values, its statistics ${page.statistics.count}`,
    );
  }
  if (count === 0) {
    column.appendNulls(rows);
    return;
  }
  const decoded = decoder(bitmap + Math.ceil(rows / 8), body + page.size, count, page.statistics);
  let presence: Presence | undefined;
  if (count < rows) {
    presence = { rows, address: workspace.allocate(rows) };
    kernels.unpackBitmap(bitmap, rows, presence.address);
  }
  appendValues(column, chunk, decoded, count, presence);
}

/** Appends nothing if the times contradict the page's statistics. */
function appendTimes(
  chunk: OpenChunk,
  { statistics }: Page,
  decoder: Decoder,
  start: number,
  end: number,
  column: Column,
): TimeOrder {
  const { count } = statistics;
  // What a plain page's statistics say about its values does not hold for its times.
  const ofTimes = { count, start: statistics.start, end: statistics.end, values: () => ({}) };
  const times = decoder(start, end, count, ofTimes);
  const isAscending = chunk.context.kernels.isAscending(times, count) !== 0;
  if (!spans(times, statistics, isAscending)) return "wrong";
  column.appendValues(bytesAt(times, 8 * count), count);
  return isAscending ? "ascending" : "unsorted";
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
