// Copies Arrow columns into DuckDB's vectors, with no object per row.
import duckdb from "@duckdb/node-bindings";
import { type Layout, type RawColumn, WIDTHS } from "../protocol.js";

export const VECTOR_SIZE = duckdb.vector_size();

/** A DuckDB string is 16 bytes: its length, then up to 12 bytes, or else a prefix and a pointer. */
export const STRING_SIZE = 16;
export const INLINE_BYTES = 12;

const NO_BITS = new ArrayBuffer(VECTOR_SIZE / 8);
const scratch = new Uint8Array(VECTOR_SIZE * STRING_SIZE);
const scratchWords = new Uint32Array(scratch.buffer);
const encoder = new TextEncoder();

export function writeNulls(vector: duckdb.Vector): void {
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, NO_BITS, 0, NO_BITS.byteLength);
}

function bit(bits: Uint8Array, index: number): number {
  return (bits[index >> 3] >> (index & 7)) & 1;
}

/** Puts a short string into the scratch slot of `row`, which must be zeroed. */
function inline(row: number, bytes: Uint8Array, start: number, end: number): void {
  scratchWords[row * 4] = end - start;
  for (let from = start, to = row * STRING_SIZE + 4; from < end;) scratch[to++] = bytes[from++];
}

interface Entry {
  readonly text: string;
  bytes?: Uint8Array;
}

/** Writes one column of a scan. `start` is always a multiple of the vector size. */
export class ColumnWriter {
  readonly #layout: Layout;
  readonly #dictionary: Entry[] = [];

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  write(vector: duckdb.Vector, column: RawColumn | null, start: number, count: number): void {
    if (!column) {
      writeNulls(vector);
      return;
    }
    const { values, validity, offsets } = column;
    if (column.dictionary) {
      if (start === 0) this.#learn(column.dictionary);
      this.#writeRuns(vector, column, start, count);
    } else if (offsets) {
      this.#writeStrings(vector, values, offsets.subarray(start), count);
    } else if (this.#layout === "BOOLEAN") {
      for (let row = 0; row < count; row++) scratch[row] = bit(values, start + row);
      duckdb.copy_data_to_vector(vector, 0, scratch.buffer, 0, count);
    } else {
      const width = WIDTHS[this.#layout];
      duckdb.copy_data_to_vector(
        vector,
        0,
        values.buffer,
        values.byteOffset + start * width,
        count * width,
      );
    }
    if (validity) {
      duckdb.vector_ensure_validity_writable(vector);
      duckdb.copy_data_to_vector_validity(
        vector,
        0,
        validity.buffer,
        validity.byteOffset + start / 8,
        (count + 7) >> 3,
      );
    }
  }

  #learn({ start, entries }: NonNullable<RawColumn["dictionary"]>): void {
    this.#dictionary.length = start;
    for (const text of entries) this.#dictionary.push({ text: text ?? "" });
  }

  #writeStrings(
    vector: duckdb.Vector,
    bytes: Uint8Array,
    offsets: Int32Array,
    count: number,
  ): void {
    scratch.fill(0, 0, count * STRING_SIZE);
    for (let row = 0; row < count; row++) {
      if (offsets[row + 1] - offsets[row] <= INLINE_BYTES)
        inline(row, bytes, offsets[row], offsets[row + 1]);
    }
    duckdb.copy_data_to_vector(vector, 0, scratch.buffer, 0, count * STRING_SIZE);
    // Only DuckDB can allocate room for a longer string.
    for (let row = 0; row < count; row++) {
      if (offsets[row + 1] - offsets[row] <= INLINE_BYTES) continue;
      duckdb.vector_assign_string_element_len(
        vector,
        row,
        bytes.subarray(offsets[row], offsets[row + 1]),
      );
    }
  }

  /** Writes each run's string once, and repeats its 16 bytes. */
  #writeRuns(
    vector: duckdb.Vector,
    { values, validity }: RawColumn,
    start: number,
    count: number,
  ): void {
    const keys = new Int32Array(values.buffer, values.byteOffset + start * 4, count);
    for (let row = 0, end = 0; row < count; row = end) {
      const key = keys[row];
      while (end < count && keys[end] === key) end++;
      // The key of a null may be anything.
      const entry = this.#dictionary.at(key) ?? { text: "" };
      if (row === 0 && end === count && !validity) {
        duckdb.vector_reference_value(vector, duckdb.create_varchar(entry.text));
        return;
      }
      const bytes = (entry.bytes ??= encoder.encode(entry.text));
      const [from, to] = [row * STRING_SIZE, end * STRING_SIZE];
      if (bytes.length <= INLINE_BYTES) {
        scratch.fill(0, from, from + STRING_SIZE);
        inline(row, bytes, 0, bytes.length);
      } else {
        duckdb.vector_assign_string_element_len(vector, row, bytes);
        const written = duckdb.vector_get_data(vector, from + STRING_SIZE);
        scratch.set(written.subarray(from), from);
      }
      for (let size = STRING_SIZE; from + size < to; size *= 2) {
        scratch.copyWithin(from + size, from, Math.min(from + size, to - size));
      }
    }
    duckdb.copy_data_to_vector(vector, 0, scratch.buffer, 0, count * STRING_SIZE);
  }
}
