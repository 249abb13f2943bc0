// Encodes the three kinds of page (PageWriter.java, TimePageWriter.java, ValuePageWriter.java).
// Each is built in the workspace, where the next one overwrites it.
import type { Column } from "../../columns/column.js";
import type { Encoder } from "../codecs/encoder.js";
import { workspace } from "../codecs/workspace.js";
import type { RowRange } from "./chunk-group.js";
import type { EncodeContext } from "./context.js";
import { type StoredValues, storeValues } from "./store-values.js";
import { summarize, type Tally } from "./tally.js";

export interface PageBody {
  /** Addresses in the workspace. */
  readonly start: number;
  readonly end: number;
  readonly tally: Tally;
}

/** Values without nulls, and their times. */
export interface Points extends RowRange {
  readonly values: Column;
}

/** Apache's libraries put at most this many rows in a page. */
const PAGE_ROWS = 10_000;

const PAGE_TEXT_BYTES = 256 * 1024;
const LONGEST_VARINT = 5;

/** Cuts rows into pages, which are shorter where any of the columns has long texts. */
export function cutPages({ times, start, end }: RowRange, columns: readonly Column[]): RowRange[] {
  const texts = columns.filter(({ width }) => width === 0);
  const pages: RowRange[] = [];
  while (start < end) {
    let rows = Math.min(PAGE_ROWS, end - start);
    for (const { offsets } of texts) {
      while (rows > 1 && offsets[start + rows] - offsets[start] > PAGE_TEXT_BYTES) rows >>= 1;
    }
    pages.push({ times, start, end: start + rows });
    start += rows;
  }
  return pages;
}

export function encodeTimePage({ timeEncoder }: EncodeContext, rows: RowRange): PageBody {
  workspace.reset();
  const { address, count } = storeValues(rows.times, rows.start, rows.end);
  const start = workspace.allocate(timeEncoder.bound(count, 0));
  return { start, end: timeEncoder.encode(address, count, start), tally: tallyOfTimes(rows) };
}

/** The size of the times, the times, the values. Undefined if the encoder rejects a value. */
export function encodePlainPage(
  context: EncodeContext,
  encoder: Encoder,
  points: Points,
): PageBody | undefined {
  workspace.reset();
  const values = storeValues(points.values, points.start, points.end);
  const { address, count, textBytes } = values;
  if (encoder.rejects?.(address, count)) return undefined;

  const { timeEncoder } = context;
  const times = storeValues(points.times, points.start, points.end);
  const room = LONGEST_VARINT + timeEncoder.bound(count, 0) + encoder.bound(count, textBytes);
  const timesStart = workspace.allocate(room) + LONGEST_VARINT;
  const timesEnd = timeEncoder.encode(times.address, count, timesStart);
  const end = encoder.encode(address, count, timesEnd);
  const start = prependVarint(timesEnd - timesStart, timesStart);
  return { start, end, tally: tallyOf(context, encoder, points, values) };
}

/** A count of rows, a bitmap of those that are not null, and their values, which are `points`. */
export function encodeValuePage(
  context: EncodeContext,
  encoder: Encoder,
  points: Points,
  rows: number,
  valid: Uint8Array | undefined,
): PageBody | undefined {
  workspace.reset();
  const values = storeValues(points.values, points.start, points.end);
  const { address, count, textBytes } = values;
  if (encoder.rejects?.(address, count)) return undefined;

  const headSize = 4 + Math.ceil(rows / 8);
  const start = workspace.allocate(headSize + encoder.bound(count, textBytes));
  workspace.view.setInt32(start, rows);
  packBitmap(workspace.bytes.subarray(start + 4, start + headSize), rows, valid);
  const end = encoder.encode(address, count, start + headSize);
  return { start, end, tally: tallyOf(context, encoder, points, values) };
}

/** The first row goes into the highest bit of the first byte. */
function packBitmap(bitmap: Uint8Array, rows: number, valid: Uint8Array | undefined): void {
  if (valid) {
    bitmap.fill(0);
    for (let row = 0; row < rows; row++) bitmap[row >> 3] |= valid[row] << (~row & 7);
  } else {
    bitmap.fill(0xff);
    bitmap[bitmap.length - 1] <<= -rows & 7;
  }
}

/** Writes a number so that it ends at `end`, and returns where it starts. */
function prependVarint(value: number, end: number): number {
  const size = Math.ceil((32 - Math.clz32(value | 1)) / 7);
  for (let i = 0; i < size; i++) {
    workspace.bytes[end - size + i] = ((value >>> (7 * i)) & 0x7f) | (i < size - 1 ? 0x80 : 0);
  }
  return end - size;
}

function tallyOfTimes({ times, start, end }: RowRange): Tally {
  return {
    count: end - start,
    start: times.int64At(start),
    end: times.int64At(end - 1),
    values: {},
  };
}

/** Filters trust statistics, so they describe the values as a reader will get them. */
function tallyOf(
  { kernels }: EncodeContext,
  encoder: Encoder,
  points: Points,
  { address, count }: StoredValues,
): Tally {
  encoder.round?.(address, count);
  return {
    ...tallyOfTimes(points),
    values: summarize(kernels, points.values.type, address, count),
  };
}
