// Copies DuckDB's result vectors into Arrow's layout.
import duckdb from "@duckdb/node-bindings";
import {
  type Layout,
  type RawBatch,
  type RawColumn,
  type RawStrings,
  WIDTHS,
} from "../protocol.js";
import { copyBytes, INLINE_BYTES, STRING_SIZE } from "./write-strings.js";

const POINTER_OFFSET = 8;

/** Far less than a page of memory, so that the bytes between two strings can always be read. */
const WIDEST_GAP = 64;

export function readChunk(chunk: duckdb.DataChunk, layouts: readonly Layout[]): RawBatch {
  const rows = duckdb.data_chunk_get_size(chunk);
  const columns = layouts.map((layout, index) =>
    readVector(duckdb.data_chunk_get_vector(chunk, index), layout, rows),
  );
  // The chunk's memory would otherwise wait for a garbage collection that nothing prompts.
  duckdb.data_chunk_reset(chunk);
  return { rows, columns };
}

export function readVector(vector: duckdb.Vector, layout: Layout, rows: number): RawColumn {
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
  const longRows: number[] = [];
  for (let row = 0; row < rows; row++) {
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    if (length > INLINE_BYTES) longRows.push(row);
    else for (let i = 0; i < length; i++) values[start + i] = slots[row * STRING_SIZE + 4 + i];
  }
  for (let next = 0; next < longRows.length;) {
    next = copyNeighbours(words, longRows, next, { values, offsets });
  }
  return { values, offsets, validity };
}

/**
 * Long strings mostly lie side by side in DuckDB's memory, where one call can fetch them all.
 * Copies those of `rows` from `first` on that do, and gives the position of the next.
 */
function copyNeighbours(
  words: Uint32Array<ArrayBuffer>,
  rows: readonly number[],
  first: number,
  { values, offsets }: RawStrings,
): number {
  const [low, high] = [words[rows[first] * 4 + 2], words[rows[first] * 4 + 3]];
  let [end, size] = [first, 0];
  for (; end < rows.length; end++) {
    const word = rows[end] * 4;
    const distance = words[word + 2] - low;
    if (words[word + 3] !== high || distance < 0 || distance > size + WIDEST_GAP) break;
    size = Math.max(size, distance + words[word]);
  }
  const pointer = rows[first] * STRING_SIZE + POINTER_OFFSET;
  const bytes = duckdb.get_data_from_pointer(words.buffer, pointer, size);
  const startOf = (index: number): number => words[rows[index] * 4 + 2] - low;
  for (let index = first; index < end;) {
    const [from, to] = [startOf(index), offsets[rows[index]]];
    // Strings that follow one another on both sides are copied as one.
    let length = 0;
    while (
      index < end &&
      startOf(index) === from + length &&
      offsets[rows[index]] === to + length
    ) {
      length += words[rows[index++] * 4];
    }
    copyBytes(bytes, from, from + length, values, to);
  }
  return end;
}
