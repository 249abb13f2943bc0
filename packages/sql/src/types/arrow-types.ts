import { TsFileError } from "@tsfile-js/core";
import {
  arrayOf,
  decimal,
  type SimpleTypeName,
  type SqlType,
  STRING,
  structOf,
  TIMESTAMP,
} from "./sql-types.js";
import * as arrow from "apache-arrow";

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

const INTERVAL_UNIT = "interval.unit";

const NAMES = new Map([...ARROW_TYPES].map(([name, type]) => [arrowTypeText(type), name]));

/** Types are compared by this text, since an application may hold several copies of Arrow. */
export function arrowTypeText(type: { toString(): string }): string {
  return type.toString();
}

export function arrowTypeOf(type: SqlType): arrow.DataType {
  if (type.name === "decimal") return new arrow.Decimal(type.scale, type.precision, 128);
  if (type.name === "array") return new arrow.List(fieldOf("element", type.element));
  if (type.name === "struct") {
    return new arrow.Struct(type.members.map((member) => fieldOf(member.name, member.type)));
  }
  const found =
    type.name === "day-time interval"
      ? type.unit && new arrow.DurationMicrosecond()
      : ARROW_TYPES.get(type.name);
  if (!found) throw unsupported(`A result column of type ${type.name}`);
  return found;
}

/** Arrow's Duration does not say that it counts whole days, so the metadata does. */
export function fieldOf(
  name: string,
  type: SqlType,
  nullable = true,
  metadata?: Map<string, string>,
): arrow.Field {
  const isDays = type.name === "day-time interval" && type.unit === "day";
  const notes = isDays ? new Map([[INTERVAL_UNIT, "day"]]) : metadata;
  return new arrow.Field(name, arrowTypeOf(type), nullable, notes);
}

export function sqlTypeOf(field: arrow.Field): SqlType {
  const type = field.type as arrow.DataType;
  if (arrow.DataType.isDictionary(type) && arrow.DataType.isUtf8(type.dictionary)) return STRING;
  if (arrow.DataType.isTimestamp(type)) return TIMESTAMP;
  if (arrow.DataType.isDecimal(type)) return decimal(type.precision, type.scale);
  if (arrow.DataType.isList(type)) return arrayOf(sqlTypeOf(type.children[0]));
  if (arrow.DataType.isStruct(type)) {
    return structOf(type.children.map((child) => ({ name: child.name, type: sqlTypeOf(child) })));
  }
  if (arrow.DataType.isDuration(type) && type.unit === arrow.TimeUnit.MICROSECOND) {
    return {
      name: "day-time interval",
      unit: field.metadata.has(INTERVAL_UNIT) ? "day" : "second",
    };
  }
  const name = NAMES.get(arrowTypeText(type));
  if (!name) throw unsupported(`The type ${arrowTypeText(type)} of column \`${field.name}\``);
  return { name };
}

/** TIME, TAG, FIELD or PARTITION, for a column that comes from a source. */
export function categoryOf(field: arrow.Field): string | undefined {
  return field.metadata.get("category");
}

function unsupported(what: string): TsFileError {
  return new TsFileError("UNSUPPORTED", `${what} is not supported.`);
}
