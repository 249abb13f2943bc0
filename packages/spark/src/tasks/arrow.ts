import { batchOf, emptyBatch } from "@tsfile-js/core/internal/arrow";
import type { Data, DataType, Field, RecordBatch, Schema } from "apache-arrow";
import * as arrow from "apache-arrow";

/** A dictionary would need its entries sent too, and a task needs only the kind of type. */
export function encodeSchema({ fields, metadata }: Schema): Uint8Array {
  const plain = (fields as Field<DataType>[]).map((field) =>
    arrow.DataType.isDictionary(field.type) ? field.clone({ type: new arrow.Utf8() }) : field,
  );
  const batch = emptyBatch(new arrow.Schema(plain, metadata));
  return arrow.RecordBatchStreamWriter.writeAll([batch]).toUint8Array(true);
}

export function decodeSchema(bytes: Uint8Array): Schema {
  return arrow.RecordBatchReader.from(bytes).open().schema;
}

/** Spark's batch with our names and metadata. Its buffers are laid out alike. */
export function withSchema({ data, numRows }: RecordBatch, schema: Schema): RecordBatch {
  const children = schema.fields.map(({ type }, i) => retyped(data.children[i], type as DataType));
  return batchOf(schema, children, numRows);
}

function retyped(data: Data, type: DataType): Data {
  if (data.type.typeId !== type.typeId || data.type.ArrayType !== type.ArrayType) {
    throw new Error(`The cluster sent ${data.type.constructor.name} for ${type.constructor.name}.`);
  }
  const children = data.children.map((child, i) =>
    retyped(child, type.children[i].type as DataType),
  );
  return data.clone(type, data.offset, data.length, data.nullCount, data.buffers, children);
}

/** A scan for no columns still has rows, and Spark needs a column to count them. */
export async function* withSomeColumn(
  batches: AsyncIterable<RecordBatch>,
): AsyncGenerator<RecordBatch> {
  const type = new arrow.Int8();
  const filler = new arrow.Schema([new arrow.Field("unused", type)]);
  for await (const batch of batches) {
    const { numCols, numRows } = batch;
    const zeros = (): Data => arrow.makeData({ type, data: new Int8Array(numRows) });
    if (numRows > 0) yield numCols > 0 ? batch : batchOf(filler, [zeros()], numRows);
  }
}
