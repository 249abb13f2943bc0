// Encodes a tablet, the unit in which the server takes rows (SessionUtils.java).
import { ByteWriter } from "../../base/bytes/byte-writer.js";
import { FIRST_DAY, storedDateFromDays } from "../../base/time/calendar.js";
import { CATEGORIES, STORED_TYPES } from "../../base/types.js";
import type { Column } from "../../columns/column.js";
import type { Tablet } from "./from-batches.js";

export interface EncodedTablet {
  readonly rows: number;
  readonly names: string[];
  readonly types: number[];
  readonly categories: Int8Array;
  readonly times: Uint8Array;
  readonly values: Uint8Array;
}

export function writeTablet({ schema, columns: [time, ...columns], rows }: Tablet): EncodedTablet {
  const out = new ByteWriter();
  for (const column of columns) out.append(valuesOf(column, rows));
  for (const column of columns) writeNulls(out, column, rows);
  const described = schema.slice(1);
  return {
    rows: rows.length,
    names: described.map(({ name }) => name),
    types: described.map(({ type }) => STORED_TYPES.indexOf(type)),
    categories: Int8Array.from(described, ({ category }) => CATEGORIES.indexOf(category)),
    times: valuesOf(time, rows),
    values: out.written(),
  };
}

/** A null takes the room of a value here, unlike in a TsBlock. */
function valuesOf(column: Column, rows: Int32Array): Uint8Array {
  const { width, type, valid } = column;
  if (width === 0) return textsOf(column, rows);
  if (width === 1) return Uint8Array.from(rows, (row) => column.bytes[row]);

  const words = column.words();
  const view = new DataView(new ArrayBuffer(rows.length * width));
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (width === 8) {
      view.setInt32(8 * i, words[2 * row + 1]);
      view.setInt32(8 * i + 4, words[2 * row]);
    } else if (type === "DATE") {
      view.setInt32(4 * i, storedDateFromDays(valid?.[row] === 0 ? FIRST_DAY : words[row]));
    } else {
      view.setInt32(4 * i, words[row]);
    }
  }
  return new Uint8Array(view.buffer);
}

function textsOf({ bytes, offsets }: Column, rows: Int32Array): Uint8Array {
  const size = rows.reduce((sum, row) => sum + 4 + offsets[row + 1] - offsets[row], 0);
  const out = new Uint8Array(size);
  const view = new DataView(out.buffer);
  let at = 0;
  for (const row of rows) {
    view.setInt32(at, offsets[row + 1] - offsets[row]);
    at += 4;
    for (let i = offsets[row]; i < offsets[row + 1]; i++) out[at++] = bytes[i];
  }
  return out;
}

/** The first row is in the lowest bit. */
function writeNulls(out: ByteWriter, { valid }: Column, rows: Int32Array): void {
  out.byte(valid ? 1 : 0);
  if (!valid) return;
  // The server reads a spare byte after a multiple of 8 rows. Without it, later nulls are lost.
  const bits = new Uint8Array((rows.length >> 3) + 1);
  for (let i = 0; i < rows.length; i++) bits[i >> 3] |= (valid[rows[i]] ^ 1) << (i & 7);
  out.append(bits);
}
