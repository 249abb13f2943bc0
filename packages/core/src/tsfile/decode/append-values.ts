// From a decoder's output in the workspace to the rows of a column.
import { DataFault } from "../../base/errors.js";
import { daysFromStoredDate } from "../../base/time/calendar.js";
import { type DataType, widthOf } from "../../base/types.js";
import type { Column } from "../../columns/column.js";
import { workspace } from "../codecs/workspace.js";
import { fitsIn } from "../widening.js";
import type { OpenChunk } from "./open-chunk.js";

/** Which of a page's rows have a value: `rows` bytes of 0 or 1 at a workspace address. */
export interface Presence {
  readonly rows: number;
  readonly address: number;
}

/** Appends `count` decoded values: one after another, or to the rows that `presence` marks. */
export function appendValues(
  column: Column,
  chunk: OpenChunk,
  decoded: number,
  count: number,
  presence?: Presence,
): void {
  const { type } = chunk;
  if (!fitsIn(type, column.type) && !(isLong(type) && isLong(column.type))) {
    throw new DataFault(
      `it holds ${type} values, which do not fit the column's type, ${column.type}. ` +
        "Leave the column out with `measurements`",
      "SCHEMA_CONFLICT",
    );
  }
  if (column.width === 0) {
    appendTexts(column, chunk, decoded, count, presence);
    return;
  }

  if (type === "DATE") convertDates(decoded, count);
  let values = widthOf(type) < column.width ? widen(chunk, column.type, decoded, count) : decoded;
  const rows = presence?.rows ?? count;
  if (presence) {
    const packed = values;
    values = workspace.allocate(rows * column.width);
    chunk.context.kernels.spread(packed, column.width, presence.address, rows, values);
  }
  column.appendValues(bytesAt(values, rows * column.width), rows, validityOf(presence));
}

function appendTexts(
  column: Column,
  { chunk, context }: OpenChunk,
  decoded: number,
  count: number,
  presence: Presence | undefined,
): void {
  const start = decoded + 4 * (count + 1);
  const size = workspace.view.getInt32(start - 4, true);
  const rows = presence?.rows ?? count;
  let offsetsAddress = decoded;
  if (presence) {
    offsetsAddress = workspace.allocate(4 * (rows + 1));
    context.kernels.spreadOffsets(decoded, presence.address, rows, offsetsAddress);
  }
  const offsets = new Int32Array(workspace.buffer, offsetsAddress, rows + 1);
  let bytes = bytesAt(start, size);

  const needsCheck = column.type !== "BLOB" && !context.kernels.isAscii(start, start + size);
  if (needsCheck && !isUtf8(bytes, offsets)) {
    context.warn(
      "INVALID_UTF8",
      `${context.file.input.name}: ${chunk.series.name} holds text that is not UTF-8. ` +
        "Its bad bytes are read as U+FFFD.",
    );
    bytes = repairUtf8(bytes, offsets);
  }
  column.appendTexts(offsets, bytes, validityOf(presence));
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The texts are valid if all of them together are, and none starts inside a character. */
function isUtf8(bytes: Uint8Array, offsets: Int32Array): boolean {
  try {
    strictUtf8.decode(bytes);
  } catch {
    return false;
  }
  return offsets.every((offset) => offset === bytes.length || (bytes[offset] & 0xc0) !== 0x80);
}

/** Arrow's text must be UTF-8. Returns new bytes, and moves the offsets to match. */
function repairUtf8(bytes: Uint8Array, offsets: Int32Array): Uint8Array {
  const encoder = new TextEncoder();
  const repaired = new Uint8Array(3 * bytes.length);
  let start = 0;
  for (let row = 1; row < offsets.length; row++) {
    const text = lenientUtf8.decode(bytes.subarray(start, offsets[row]));
    start = offsets[row];
    const { written } = encoder.encodeInto(text, repaired.subarray(offsets[row - 1]));
    offsets[row] = offsets[row - 1] + written;
  }
  return repaired;
}

function convertDates(address: number, count: number): void {
  const dates = new Int32Array(workspace.buffer, address, count);
  for (let i = 0; i < count; i++) {
    const days = daysFromStoredDate(dates[i]);
    if (days === undefined) throw new DataFault(`it holds the DATE ${dates[i]}, which is no day`);
    dates[i] = days;
  }
}

function widen(chunk: OpenChunk, target: DataType, address: number, count: number): number {
  const wide = workspace.allocate(8 * count);
  if (target === "DOUBLE") {
    const { buffer } = workspace;
    const Narrow = chunk.type === "FLOAT" ? Float32Array : Int32Array;
    new Float64Array(buffer, wide, count).set(new Narrow(buffer, address, count));
  } else {
    chunk.context.kernels.int32ToInt64(address, count, wide);
  }
  return wide;
}

function isLong(type: DataType): boolean {
  return type === "INT64" || type === "TIMESTAMP";
}

function validityOf(presence: Presence | undefined): Uint8Array | undefined {
  return presence && bytesAt(presence.address, presence.rows);
}

export function bytesAt(address: number, size: number): Uint8Array {
  return new Uint8Array(workspace.buffer, address, size);
}
