// Copies Arrow columns into DuckDB's vectors, with no object per row.
import duckdb from "@duckdb/node-bindings";
import { type Layout, type RawColumn, WIDTHS } from "../protocol.js";
import { Dictionary, writeStrings } from "./write-strings.js";

export const VECTOR_SIZE = duckdb.vector_size();

const booleans = new Uint8Array(VECTOR_SIZE);
const validBits = new Uint8Array(VECTOR_SIZE / 8);

/** Rows of one batch. `start` is always a multiple of the vector size. */
export interface Slice {
  /** Null stands for a column of nulls, and so does a column that is missing. */
  readonly columns: readonly (RawColumn | null)[];
  readonly start: number;
  readonly count: number;
}

/** Writes one column of a scan. */
export class ColumnWriter {
  readonly #layout: Layout;
  readonly #index: number;
  readonly #dictionary = new Dictionary();

  constructor(layout: Layout, index: number) {
    this.#layout = layout;
    this.#index = index;
  }

  /** Writes the slices one after another. */
  write(chunk: duckdb.DataChunk, slices: readonly Slice[]): void {
    const vector = duckdb.data_chunk_get_vector(chunk, this.#index);
    let hasNulls = false;
    let at = 0;
    for (const slice of slices) {
      const column = slice.columns.at(this.#index);
      if (column) this.#writeValues(vector, at, column, slice, slices.length === 1);
      if (!column || column.validity) {
        if (!hasNulls) validBits.fill(0xff);
        hasNulls = true;
        markNulls(at, column?.validity, slice);
      }
      at += slice.count;
    }
    if (!hasNulls) return;
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, validBits.buffer, 0, validBits.length);
  }

  #writeValues(
    vector: duckdb.Vector,
    at: number,
    { values, validity, offsets, dictionary }: RawColumn,
    { start, count }: Slice,
    fillsVector: boolean,
  ): void {
    if (dictionary) {
      if (start === 0) this.#dictionary.update(dictionary);
      const keys = new Int32Array(values.buffer, values.byteOffset + start * 4, count);
      if (fillsVector && !validity && isConstant(keys)) {
        this.#dictionary.writeConstant(vector, keys[0]);
      } else {
        this.#dictionary.write(vector, at, keys);
      }
    } else if (offsets) {
      writeStrings(vector, at, { values, offsets: offsets.subarray(start, start + count + 1) });
    } else if (this.#layout === "BOOLEAN") {
      for (let row = 0; row < count; row++) booleans[row] = bit(values, start + row);
      duckdb.copy_data_to_vector(vector, at, booleans.buffer, 0, count);
    } else {
      const width = WIDTHS[this.#layout];
      const from = values.byteOffset + start * width;
      duckdb.copy_data_to_vector(vector, at * width, values.buffer, from, count * width);
    }
  }
}

function bit(bits: Uint8Array, index: number): number {
  return (bits[index >> 3] >> (index & 7)) & 1;
}

function isConstant(keys: Int32Array): boolean {
  for (let row = 1; row < keys.length; row++) if (keys[row] !== keys[0]) return false;
  return true;
}

/** Clears the bits of a slice's nulls, from the row `at` on. Without a bitmap, all are null. */
function markNulls(at: number, validity: Uint8Array | undefined, { start, count }: Slice): void {
  let row = 0;
  if (validity && at === 0) {
    validBits.set(validity.subarray(start >> 3, (start + count) >> 3));
    row = count & ~7;
  }
  for (; row < count; row++) {
    if (validity && bit(validity, start + row)) continue;
    validBits[(at + row) >> 3] &= ~(1 << ((at + row) & 7));
  }
}
