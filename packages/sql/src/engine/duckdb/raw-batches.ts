// Arrow batches to and from the plain buffers that cross between threads.
import { type Data, DataType, makeData, type RecordBatch, type Schema, Vector } from "apache-arrow";
import { batchOf } from "../../plan/arrow-types.js";
import type { RawBatch, RawColumn } from "./protocol.js";

/** Unpacks the batches of one scan, sending each dictionary entry only once. */
export class BatchPacker {
  /** For each column, the dictionary chunks that the other thread has. */
  readonly #sent: (readonly Data[] | undefined)[] = [];

  pack(batch: RecordBatch): RawBatch {
    const columns = batch.data.children.map((data, index) => this.#column(data, index));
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
      entries: chunks
        .slice(known.length)
        .flatMap((chunk) => [...new Vector([chunk])] as (string | null)[]),
    };
  }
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
    const properties = {
      type: field.type as DataType,
      length: rows,
      data: column?.values,
      valueOffsets: column?.offsets,
      nullBitmap: column?.validity,
      nullCount: column?.validity ? -1 : 0,
    };
    return makeData(properties);
  });
  return batchOf(schema, children, rows);
}
