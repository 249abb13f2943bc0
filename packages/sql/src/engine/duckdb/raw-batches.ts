// Arrow batches to and from the plain buffers that cross between threads.
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { fromData, toData } from "@tsfile-js/formats/internal/values";
import { type Data, DataType, makeData, type RecordBatch, type Schema, Utf8 } from "apache-arrow";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isNested } from "../../types/sql-types.js";
import { fromJson, type Json, toJson } from "./nested-text.js";
import type { RawBatch, RawColumn } from "./protocol.js";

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
    const columns = batch.data.children.map((data, index) => {
      const column = this.#column(isNestedData(data) ? asJsonText(data) : data, index);
      return column && !this.#mayMove ? copyOf(column, batch.numRows) : column;
    });
    return { rows: batch.numRows, columns };
  }

  #column(data: Data, index: number): RawColumn | null {
    const { type, length, offset } = data;
    // Columns of nulls may share their buffers, which therefore must stay here.
    if (DataType.isNull(type) || data.nullCount === length) return null;
    const validity = data.nullCount > 0 ? bitsOf(data.nullBitmap, offset, length) : undefined;
    const values = data.values as Uint8Array<ArrayBuffer>;
    if (DataType.isBool(type)) return { validity, values: bitsOf(values, offset, length) };
    const column = {
      validity,
      values: new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
    };
    if (data.dictionary)
      return {
        ...column,
        dictionary: this.#additions(data.dictionary.data as readonly Data[], index),
      };
    const isVariable = DataType.isUtf8(type) || DataType.isBinary(type);
    return isVariable
      ? { ...column, offsets: data.valueOffsets as Int32Array<ArrayBuffer> }
      : column;
  }

  #additions(chunks: readonly Data[], index: number): RawColumn["dictionary"] {
    const sent = this.#sent[index] ?? [];
    const hasGrown = sent.every((chunk, position) => chunk === chunks[position]);
    const known = hasGrown ? sent : [];
    this.#sent[index] = [...chunks];
    return {
      start: known.reduce((count, chunk) => count + chunk.length, 0),
      entries: chunks.slice(known.length).flatMap((chunk) => fromData(chunk) as (string | null)[]),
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

/** Not by `slice`, with which a Buffer only makes a view. */
function copyOf(column: RawColumn, rows: number): RawColumn {
  const { values, offsets } = column;
  if (!offsets) return { ...column, values: new Uint8Array(values) };
  return {
    ...column,
    values: new Uint8Array(values.subarray(offsets[0], offsets[rows])),
    offsets: offsets.subarray(0, rows + 1).map((offset) => offset - offsets[0]),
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
