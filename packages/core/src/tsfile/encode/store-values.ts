// Copies a page's rows into the workspace, laid out as the encoders take them.
import { storedDateFromDays } from "../../base/time/calendar.js";
import type { Column } from "../../columns/column.js";
import { workspace } from "../codecs/workspace.js";

export interface StoredValues {
  readonly address: number;
  readonly count: number;
  readonly textBytes: number;
}

/** The rows `start` to `end`, none of which is null. */
export function storeValues(column: Column, start: number, end: number): StoredValues {
  const { width, type } = column;
  if (width === 0) return storeTexts(column, start, end);

  const count = end - start;
  const address = workspace.store(column.bytes.subarray(start * width, end * width));
  if (type === "DATE") {
    const dates = new Int32Array(workspace.buffer, address, count);
    for (let i = 0; i < count; i++) dates[i] = storedDateFromDays(dates[i]);
  }
  return { address, count, textBytes: 0 };
}

function storeTexts({ offsets, bytes }: Column, start: number, end: number): StoredValues {
  const count = end - start;
  const textBytes = offsets[end] - offsets[start];
  const address = workspace.allocate(4 * (count + 1) + textBytes);
  const stored = new Int32Array(workspace.buffer, address, count + 1);
  for (let i = 0; i <= count; i++) stored[i] = offsets[start + i] - offsets[start];
  workspace.bytes.set(bytes.subarray(offsets[start], offsets[end]), address + stored.byteLength);
  return { address, count, textBytes };
}
