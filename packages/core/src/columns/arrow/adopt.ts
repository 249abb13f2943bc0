// A program may hold another copy of Arrow than ours: `require` and `import` each load their own.
// Arrow's functions know types by their classes, so foreign data gets ours. No buffer is copied.
import * as arrow from "apache-arrow";
import { oncePer } from "../../base/once-per.js";
import { batchOf } from "./to-batch.js";

const { Type } = arrow;

const CLASSES: Partial<Record<arrow.Type, { readonly prototype: arrow.DataType }>> = {
  [Type.Null]: arrow.Null,
  [Type.Bool]: arrow.Bool,
  [Type.Int]: arrow.Int,
  [Type.Float]: arrow.Float,
  [Type.Decimal]: arrow.Decimal,
  [Type.Utf8]: arrow.Utf8,
  [Type.LargeUtf8]: arrow.LargeUtf8,
  [Type.Utf8View]: arrow.Utf8View,
  [Type.Binary]: arrow.Binary,
  [Type.LargeBinary]: arrow.LargeBinary,
  [Type.BinaryView]: arrow.BinaryView,
  [Type.FixedSizeBinary]: arrow.FixedSizeBinary,
  [Type.Date]: arrow.Date_,
  [Type.Time]: arrow.Time,
  [Type.Timestamp]: arrow.Timestamp,
  [Type.Duration]: arrow.Duration,
  [Type.Interval]: arrow.Interval,
  [Type.List]: arrow.List,
  [Type.LargeList]: arrow.LargeList,
  [Type.FixedSizeList]: arrow.FixedSizeList,
  [Type.Struct]: arrow.Struct,
  [Type.Map]: arrow.Map_,
  [Type.Dictionary]: arrow.Dictionary,
};

export function adoptTable(data: arrow.Table | arrow.RecordBatch): arrow.Table {
  const batches = "batches" in data ? data.batches : [data];
  const schema = adoptSchema(data.schema);
  if (schema === data.schema && "batches" in data) return data;
  return new arrow.Table(schema, batches.map(adoptBatch));
}

export function adoptBatch(batch: arrow.RecordBatch): arrow.RecordBatch {
  const schema = adoptSchema(batch.schema);
  if (schema === batch.schema) return batch;
  return batchOf(schema, batch.data.children.map(adoptData), batch.numRows);
}

/** Code compares schemas and dictionaries by identity, so each is converted only once. */
export const adoptSchema = oncePer((schema: arrow.Schema): arrow.Schema => {
  const isOurs = schema.fields.every(({ type }) => type instanceof arrow.DataType);
  return isOurs ? schema : new arrow.Schema(schema.fields.map(adoptField), schema.metadata);
});

const adoptDictionary = oncePer(
  (dictionary: arrow.Vector): arrow.Vector => new arrow.Vector(dictionary.data.map(adoptData)),
);

function adoptField({ name, type, nullable, metadata }: arrow.Field<arrow.DataType>): arrow.Field {
  return new arrow.Field(name, adoptType(type), nullable, metadata);
}

/** An unknown type is left as it is, so that the code that meets it can name it in an error. */
function adoptType(type: arrow.DataType): arrow.DataType {
  const own = CLASSES[type.typeId];
  if (!own) return type;
  const parts = arrow.DataType.isDictionary(type)
    ? { dictionary: adoptType(type.dictionary as arrow.DataType), indices: adoptType(type.indices) }
    : { children: (type.children as arrow.Field[] | null)?.map(adoptField) ?? null };
  return Object.assign(Object.create(own.prototype) as arrow.DataType, type, parts);
}

function adoptData(data: arrow.Data): arrow.Data {
  const { type, offset, length, nullCount, buffers, children, dictionary } = data;
  return new arrow.Data(
    adoptType(type),
    offset,
    length,
    nullCount,
    buffers,
    children.map(adoptData),
    dictionary && adoptDictionary(dictionary),
    data.variadicBuffers,
  );
}
