// Copies strings into DuckDB's vectors, with no object or native call for each.
//
// Only DuckDB can allocate room for a long string. So it is given the bytes of all of a vector's
// strings as one, and each row then points to its own part of that.
import duckdb from "@duckdb/node-bindings";
import type { RawColumn, RawStrings } from "../protocol.js";

/** A DuckDB string is 16 bytes: its length, then up to 12 bytes, or else a prefix and a pointer. */
export const STRING_SIZE = 16;
export const INLINE_BYTES = 12;
const PREFIX_BYTES = 4;

/** Up to this length, a loop is faster than making a view to copy from. */
const SHORT_COPY = 64;

const slots = new Uint8Array(duckdb.vector_size() * STRING_SIZE);
const words = new Uint32Array(slots.buffer);
const EMPTY_SLOT = new ArrayBuffer(STRING_SIZE);

export function copyBytes(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  at: number,
): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), at);
  else for (let from = start, to = at; from < end;) target[to++] = source[from++];
}

/** Fills a row's slot. In place of its pointer, a long string gets its position in the block. */
function setSlot(
  row: number,
  bytes: Uint8Array,
  start: number,
  end: number,
  position: number,
): void {
  const isLong = end - start > INLINE_BYTES;
  words[row * 4] = end - start;
  words[row * 4 + 1] = 0;
  words[row * 4 + 2] = isLong ? position : 0;
  words[row * 4 + 3] = 0;
  copyBytes(bytes, start, isLong ? start + PREFIX_BYTES : end, slots, row * STRING_SIZE + 4);
}

function copySlot(from: number, to: number): void {
  words[to] = words[from];
  words[to + 1] = words[from + 1];
  words[to + 2] = words[from + 2];
  words[to + 3] = words[from + 3];
}

/** Writes the slots to the rows from `at` on. The block has the bytes of the long strings. */
function writeSlots(vector: duckdb.Vector, at: number, count: number, block?: Uint8Array): void {
  const offset = at * STRING_SIZE;
  if (block) {
    duckdb.copy_data_to_vector(vector, offset, EMPTY_SLOT, 0, STRING_SIZE);
    duckdb.vector_assign_string_element_len(vector, at, block);
    const written = duckdb.vector_get_data(vector, offset + STRING_SIZE).subarray(offset);
    const [length, , low, high] = new Uint32Array(new Uint8Array(written).buffer);
    if (length !== block.length) throw new Error("A column of text is not valid UTF-8.");
    for (let word = 0; word < count * 4; word += 4) {
      if (words[word] <= INLINE_BYTES) continue;
      const address = low + words[word + 2];
      words[word + 2] = address;
      words[word + 3] = address > 0xffff_ffff ? high + 1 : high;
    }
  }
  duckdb.copy_data_to_vector(vector, offset, slots.buffer, 0, count * STRING_SIZE);
}

/** Writes all the strings to the rows from `at` on. */
export function writeStrings(vector: duckdb.Vector, at: number, strings: RawStrings): void {
  const { values, offsets } = strings;
  const count = offsets.length - 1;
  let hasLong = false;
  for (let row = 0; row < count; row++) {
    setSlot(row, values, offsets[row], offsets[row + 1], offsets[row] - offsets[0]);
    hasLong ||= offsets[row + 1] - offsets[row] > INLINE_BYTES;
  }
  writeSlots(vector, at, count, hasLong ? values.subarray(offsets[0], offsets[count]) : undefined);
}

/** The entries of one column's dictionary, which grows from batch to batch. */
export class Dictionary {
  #values = Buffer.alloc(0);
  #offsets = new Int32Array(1);
  #length = 0;
  /** For each key, the row that had it first. What an earlier vector left here is told apart. */
  #firstRows = new Int32Array(0);

  update({ start, additions }: NonNullable<RawColumn["dictionary"]>): void {
    this.#length = start;
    for (const { values, offsets } of additions) {
      const end = this.#offsets[this.#length];
      this.#reserve(this.#length + offsets.length, end + values.length);
      this.#values.set(values, end);
      for (let i = 1; i < offsets.length; i++) this.#offsets[++this.#length] = end + offsets[i];
    }
  }

  /** Makes the whole vector one value, which DuckDB then hashes and compares only once. */
  writeConstant(vector: duckdb.Vector, key: number): void {
    const text = this.#values.toString("utf8", this.#offsets[key], this.#offsets[key + 1]);
    duckdb.vector_reference_value(vector, duckdb.create_varchar(text));
  }

  /** Writes the entries of the keys to the rows from `at` on. */
  write(vector: duckdb.Vector, at: number, keys: Int32Array): void {
    const [values, offsets, firstRows] = [this.#values, this.#offsets, this.#firstRows];
    const longKeys: number[] = [];
    let size = 0;
    for (let row = 0; row < keys.length; row++) {
      const key = keys[row];
      // The key of a null may be anything.
      if (key < 0 || key >= this.#length) {
        setSlot(row, values, 0, 0, 0);
      } else if (firstRows[key] < row && keys[firstRows[key]] === key) {
        copySlot(firstRows[key] * 4, row * 4);
      } else {
        firstRows[key] = row;
        setSlot(row, values, offsets[key], offsets[key + 1], size);
        if (words[row * 4] <= INLINE_BYTES) continue;
        longKeys.push(key);
        size += words[row * 4];
      }
    }
    writeSlots(vector, at, keys.length, size > 0 ? this.#joined(longKeys, size) : undefined);
  }

  #joined(keys: readonly number[], size: number): Uint8Array {
    const block = new Uint8Array(size);
    for (let index = 0, at = 0; index < keys.length; index++) {
      const start = this.#offsets[keys[index]];
      // Entries that follow one another are copied as one.
      while (index + 1 < keys.length && keys[index + 1] === keys[index] + 1) index++;
      const end = this.#offsets[keys[index] + 1];
      copyBytes(this.#values, start, end, block, at);
      at += end - start;
    }
    return block;
  }

  #reserve(offsetCount: number, byteCount: number): void {
    if (offsetCount > this.#offsets.length) {
      const offsets = new Int32Array(Math.max(offsetCount, this.#offsets.length * 2));
      offsets.set(this.#offsets);
      this.#offsets = offsets;
      this.#firstRows = new Int32Array(offsets.length);
    }
    if (byteCount > this.#values.length) {
      this.#values = Buffer.concat([this.#values], Math.max(byteCount, this.#values.length * 2));
    }
  }
}
