import * as arrow from "apache-arrow";
import { unsupported } from "./position.js";
import { decimal, type SimpleTypeName, type SqlType, STRING, TIMESTAMP } from "./types.js";

const ARROW_TYPES = new Map<SimpleTypeName, arrow.DataType>([
  ["void", new arrow.Null()],
  ["boolean", new arrow.Bool()],
  ["tinyint", new arrow.Int8()],
  ["smallint", new arrow.Int16()],
  ["int", new arrow.Int32()],
  ["bigint", new arrow.Int64()],
  ["float", new arrow.Float32()],
  ["double", new arrow.Float64()],
  ["string", new arrow.Utf8()],
  ["binary", new arrow.Binary()],
  ["date", new arrow.DateDay()],
  ["timestamp", new arrow.TimestampMicrosecond("UTC")],
]);

const NAMES = new Map([...ARROW_TYPES].map(([name, type]) => [describe(type), name]));

/** Arrow's types name themselves alike in every copy of the library. */
function describe(type: { toString(): string }): string {
  return type.toString();
}

export function arrowTypeOf(type: SqlType): arrow.DataType {
  if (type.name === "decimal") return new arrow.Decimal(type.scale, type.precision, 128);
  const found = ARROW_TYPES.get(type.name);
  if (!found) throw unsupported(`A result column of type ${type.name}`);
  return found;
}

export function sqlTypeOf(field: arrow.Field): SqlType {
  const type = field.type as arrow.DataType;
  if (arrow.DataType.isDictionary(type) && arrow.DataType.isUtf8(type.dictionary)) return STRING;
  if (arrow.DataType.isTimestamp(type)) return TIMESTAMP;
  if (arrow.DataType.isDecimal(type)) return decimal(type.precision, type.scale);
  const name = NAMES.get(describe(type));
  if (!name) throw unsupported(`The type ${describe(type)} of column \`${field.name}\``);
  return { name };
}

export function batchOf(
  schema: arrow.Schema,
  children: arrow.Data[],
  length: number,
): arrow.RecordBatch {
  const type = new arrow.Struct(schema.fields);
  const batch = new arrow.RecordBatch(schema, arrow.makeData({ type, length, children }));
  // Arrow's constructor merges fields by name, which mixes up columns that share one.
  return Object.assign(batch, { schema });
}

export function emptyBatch(schema: arrow.Schema): arrow.RecordBatch {
  const children = schema.fields.map((field) =>
    arrow.makeData({ type: field.type as arrow.DataType }),
  );
  return batchOf(schema, children, 0);
}
