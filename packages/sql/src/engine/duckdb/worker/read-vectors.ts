// Copies DuckDB's result vectors into Arrow's layout.
import duckdb from "@duckdb/node-bindings";
import { type Layout, type RawBatch, type RawColumn, WIDTHS } from "../protocol.js";
import { INLINE_BYTES, STRING_SIZE } from "./write-vectors.js";

const POINTER_OFFSET = 8;

export function readChunk(chunk: duckdb.DataChunk, layouts: readonly Layout[]): RawBatch {
  const rows = duckdb.data_chunk_get_size(chunk);
  const columns = layouts.map((layout, index) =>
    readVector(duckdb.data_chunk_get_vector(chunk, index), layout, rows),
  );
  // The chunk's memory would otherwise wait for a garbage collection that nothing prompts.
  duckdb.data_chunk_reset(chunk);
  return { rows, columns };
}

function readVector(vector: duckdb.Vector, layout: Layout, rows: number): RawColumn {
  const mask = duckdb.vector_get_validity(vector, Math.ceil(rows / 64) * 8) as Uint8Array | null;
  const validity = mask ? new Uint8Array(mask) : undefined;
  const values = new Uint8Array(duckdb.vector_get_data(vector, rows * WIDTHS[layout]));
  if (layout === "VARCHAR" || layout === "BLOB") return readStrings(values, validity, rows);
  if (layout !== "BOOLEAN") return { values, validity };
  const bits = new Uint8Array((rows + 7) >> 3);
  for (let row = 0; row < rows; row++) bits[row >> 3] |= (values[row] & 1) << (row & 7);
  return { values: bits, validity };
}

function readStrings(
  slots: Uint8Array<ArrayBuffer>,
  validity: RawColumn["validity"],
  rows: number,
): RawColumn {
  const words = new Uint32Array(slots.buffer);
  const offsets = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    const isValid = !validity || (validity[row >> 3] >> (row & 7)) & 1;
    offsets[row + 1] = offsets[row] + (isValid ? words[row * 4] : 0);
  }

  const values = new Uint8Array(offsets[rows]);
  for (let row = 0; row < rows; row++) {
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    const word = row * 4;
    if (length <= INLINE_BYTES) {
      for (let i = 0; i < length; i++) values[start + i] = slots[row * STRING_SIZE + 4 + i];
    } else if (
      row > 0 &&
      start - offsets[row - 1] === length &&
      words[word + 2] === words[word - 2] &&
      words[word + 3] === words[word - 1]
    ) {
      // A run of one tag shares its pointer.
      values.copyWithin(start, start - length, start);
    } else {
      values.set(
        duckdb.get_data_from_pointer(slots.buffer, row * STRING_SIZE + POINTER_OFFSET, length),
        start,
      );
    }
  }
  return { values, offsets, validity };
}
