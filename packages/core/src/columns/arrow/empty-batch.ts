import {
  type Data,
  type DataType,
  type Field,
  makeData,
  type RecordBatch,
  type Schema,
} from "apache-arrow";
import { batchOf } from "./to-batch.js";

export function emptyBatch(schema: Schema): RecordBatch {
  const children = schema.fields.map((field) => emptyData(field.type as DataType));
  return batchOf(schema, children, 0);
}

function emptyData(type: DataType): Data {
  const children = (type.children as Field[] | null)?.map((field) =>
    emptyData(field.type as DataType),
  );
  const parts = { children, child: children?.[0], valueOffsets: new Int32Array(1) };
  return makeData({ type, ...parts });
}
