// Arrow batches to and from the plain buffers that cross between threads.
import { isUtf8 } from "node:buffer";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { fromData, toData } from "@tsfile-js/formats/internal/values";
import { type Data, DataType, makeData, type RecordBatch, type Schema, Utf8 } from "apache-arrow";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isNested } from "../../types/sql-types.js";
import { fromJson, type Json, toJson } from "./nested-text.js";
import type { RawBatch, RawColumn, RawStrings } from "./protocol.js";

/** Unpacks the batches of one scan, sending each dictionary entry only once. */
export class BatchPacker {
  /** For each column, the dictionary chunks that the other thread has. */
  readonly #sent: (readonly Data[] | undefined)[] = [];
  readonly #mayMove: boolean;

  /** Unless the buffers may move, they are copied. */
  constructor(mayMove: boolean) {
    this.#mayMove = mayMove;
  }

  pack(batch: RecordBatch): RawBatch {
    const columns = batch.data.children.map((data, index) =>
      this.#column(isNestedData(data) ? asJsonText(data) : data, index),
    );
    return { rows: batch.numRows, columns };
  }

  #column(data: Data, index: number): RawColumn | null {
    const { type, length, offset } = data;
    // Columns of nulls may share their buffers, which therefore must stay here.
    if (DataType.isNull(type) || data.nullCount === length) return null;
    const validity = data.nullCount > 0 ? bitsOf(data.nullBitmap, offset, length) : undefined;
    const values = data.values as Uint8Array<ArrayBuffer>;
    if (DataType.isBool(type)) return { validity, values: bitsOf(values, offset, length) };
    if (DataType.isUtf8(type) || DataType.isBinary(type)) {
      const strings = stringsOf(DataType.isUtf8(type) ? wellFormed(data) : data);
      return { validity, ...(this.#mayMove ? strings : copyOf(strings)) };
    }
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    const column = { validity, values: this.#mayMove ? bytes : bytes.slice() };
    if (!data.dictionary) return column;
    // DuckDB learns of nulls only from the rows, so a dictionary that holds one is spelt out.
    if (data.dictionary.nullCount > 0) return this.#column(asPlainText(data), index);
    const chunks = data.dictionary.data as readonly Data[];
    return { ...column, dictionary: this.#additions(chunks, index) };
  }

  #additions(chunks: readonly Data[], index: number): RawColumn["dictionary"] {
    const sent = this.#sent[index] ?? [];
    const hasGrown = sent.every((chunk, position) => chunk === chunks[position]);
    const known = hasGrown ? sent : [];
    const added = chunks.slice(known.length).filter((chunk) => chunk.length > 0);
    this.#sent[index] = [...chunks];
    return {
      start: known.reduce((count, chunk) => count + chunk.length, 0),
      // Later batches share the dictionary, so it never moves.
      additions: added.map((chunk) => copyOf(stringsOf(wellFormed(chunk)))),
    };
  }
}

function isNestedData({ type }: Data): boolean {
  return DataType.isList(type) || DataType.isStruct(type);
}

function asJsonText(data: Data): Data {
  const texts = fromData(data).map((value) => value && JSON.stringify(toJson(value, data.type)));
  return toData(new Utf8(), texts);
}

function asPlainText(data: Data): Data {
  return toData(new Utf8(), fromData(data));
}

/** DuckDB takes only valid UTF-8. Decoding puts replacement characters in place of other bytes. */
function wellFormed(data: Data): Data {
  const { values, offsets } = stringsOf(data);
  return isUtf8(values.subarray(offsets[0], offsets[data.length])) ? data : asPlainText(data);
}

function stringsOf(data: Data): RawStrings {
  return {
    values: data.values as Uint8Array<ArrayBuffer>,
    offsets: (data.valueOffsets as Int32Array<ArrayBuffer>).subarray(0, data.length + 1),
  };
}

/** Not by `slice`, with which a Buffer only makes a view. */
function copyOf({ values, offsets }: RawStrings): RawStrings {
  const first = offsets[0];
  return {
    values: new Uint8Array(values.subarray(first, offsets[offsets.length - 1])),
    offsets: first === 0 ? offsets.slice() : offsets.map((offset) => offset - first),
  };
}

/** A copy of a run of bits, starting on a byte. */
function bitsOf(bits: Uint8Array, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const copy = new Uint8Array((length + 7) >> 3);
  const [first, shift] = [offset >> 3, offset & 7];
  for (let i = 0; i < copy.length; i++) {
    copy[i] = (bits[first + i] >> shift) | (bits[first + i + 1] << (8 - shift));
  }
  return copy;
}

export function toRecordBatch({ rows, columns }: RawBatch, schema: Schema): RecordBatch {
  const children = schema.fields.map((field, index) => {
    const column = columns[index];
    const type = sqlTypeOf(field);
    const properties = {
      type: isNested(type) ? new Utf8() : (field.type as DataType),
      length: rows,
      data: column?.values,
      valueOffsets: column?.offsets,
      nullBitmap: column?.validity,
      nullCount: column?.validity ? -1 : 0,
    };
    const data = makeData(properties);
    if (!isNested(type)) return data;
    const texts = fromData(data) as (string | null)[];
    return toData(
      field.type as DataType,
      texts.map((text) => fromJson(JSON.parse(text ?? "null") as Json, type)),
    );
  });
  return batchOf(schema, children, rows);
}
