import { TsFileError } from "@tsfile-js/core";
import * as arrow from "apache-arrow";
import type { SchemaElement, SchemaTree } from "hyparquet";
import type { PlainValue } from "../cells/plain-values.js";

/** A column's Arrow type, and how a value from the library becomes one of that type. */
export interface Mapping {
  readonly type: arrow.DataType;
  readonly convert?: (value: unknown) => PlainValue;
}

const UNITS = {
  MILLIS: arrow.TimeUnit.MILLISECOND,
  MICROS: arrow.TimeUnit.MICROSECOND,
  NANOS: arrow.TimeUnit.NANOSECOND,
};

const PHYSICAL_TYPES = {
  BOOLEAN: new arrow.Bool(),
  INT32: new arrow.Int32(),
  INT64: new arrow.Int64(),
  INT96: new arrow.TimestampNanosecond("UTC"),
  FLOAT: new arrow.Float32(),
  DOUBLE: new arrow.Float64(),
  BYTE_ARRAY: new arrow.Binary(),
  FIXED_LEN_BYTE_ARRAY: new arrow.Binary(),
};

/** It edits the schema of a decimal, which the library would otherwise round to a double. */
export function mappingOf(node: SchemaTree): Mapping {
  const { element, children } = node;
  const kind = element.logical_type?.type ?? element.converted_type;
  if (children.length === 0 && element.repetition_type !== "REPEATED") return leafMapping(element);
  if (kind === "LIST" && children[0].children.length === 1)
    return listMapping(children[0].children[0]);
  if (kind === undefined && element.repetition_type !== "REPEATED") return structMapping(children);
  throw unsupportedType(node.path.join("."), kind ?? "REPEATED");
}

export function convertValue({ convert }: Mapping, value: unknown): PlainValue {
  if (value === null || value === undefined) return null;
  return convert ? convert(value) : (value as PlainValue);
}

function listMapping(item: SchemaTree): Mapping {
  const mapping = mappingOf(item);
  return {
    type: new arrow.List(new arrow.Field("element", mapping.type, true)),
    convert: (list) => Array.from(list as unknown[], (value) => convertValue(mapping, value)),
  };
}

function structMapping(nodes: readonly SchemaTree[]): Mapping {
  const members = nodes.map((node) => ({ name: node.element.name, ...mappingOf(node) }));
  return {
    type: new arrow.Struct(members.map(({ name, type }) => new arrow.Field(name, type, true))),
    convert: (row) =>
      members.map((one) => convertValue(one, (row as Record<string, unknown>)[one.name])),
  };
}

function leafMapping(element: SchemaElement): Mapping {
  const { logical_type: logical, converted_type: converted, type = "BYTE_ARRAY" } = element;
  if (logical?.type === "TIMESTAMP") {
    return {
      type: new arrow.Timestamp(UNITS[logical.unit], logical.isAdjustedToUTC ? "UTC" : null),
    };
  }
  if (logical?.type === "TIME") {
    return { type: new arrow.Time(UNITS[logical.unit], type === "INT32" ? 32 : 64) };
  }
  if (logical?.type === "INTEGER") return integerMapping(logical.isSigned, logical.bitWidth);
  const integer = /^(U?)INT_(\d+)$/.exec(converted ?? "");
  if (integer) return integerMapping(integer[1] === "", Number(integer[2]));

  const kind = logical?.type ?? converted;
  switch (kind) {
    case undefined:
      return { type: PHYSICAL_TYPES[type] };
    case "NULL":
      return { type: new arrow.Null() };
    case "STRING":
    case "UTF8":
    case "JSON":
    case "UUID":
      return { type: new arrow.Utf8() };
    case "ENUM":
      return {
        type: new arrow.Utf8(),
        convert: (bytes) => Buffer.from(bytes as Uint8Array).toString(),
      };
    case "FLOAT16":
      return { type: new arrow.Float32() };
    case "DATE":
      return { type: new arrow.DateDay() };
    case "TIMESTAMP_MILLIS":
      return { type: new arrow.TimestampMillisecond("UTC") };
    case "TIMESTAMP_MICROS":
      return { type: new arrow.TimestampMicrosecond("UTC") };
    case "DECIMAL":
      return decimalMapping(element);
    default:
      throw unsupportedType(element.name, kind);
  }
}

function integerMapping(isSigned: boolean, bitWidth: number): Mapping {
  return { type: new arrow.Int(isSigned, bitWidth as 8 | 16 | 32 | 64) };
}

function decimalMapping(element: SchemaElement): Mapping {
  const { logical_type: logical } = element;
  const { scale = 0, precision = 38 } = logical?.type === "DECIMAL" ? logical : element;
  if (precision > 38) throw unsupportedType(element.name, `DECIMAL(${precision})`);
  delete element.converted_type;
  delete element.logical_type;
  return {
    type: new arrow.Decimal(scale, precision, 128),
    convert(value) {
      if (!(value instanceof Uint8Array)) return BigInt(value as number | bigint);
      return BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString("hex")}`));
    },
  };
}

function unsupportedType(column: string, kind: string): TsFileError {
  return new TsFileError(
    "UNSUPPORTED",
    `Column "${column}" has the Parquet type ${kind}, which cannot be read.`,
  );
}
