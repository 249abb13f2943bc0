/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
import { TsFileError } from "@tsfile-js/core";
import { type DataType, type Field, Precision, type Schema, TimeUnit, Type } from "apache-arrow";
import type * as Arrow from "apache-arrow";
import type { ParquetWriter } from "hyparquet-writer";

/** The writer has its own version of the reader's types. */
type SchemaElement = ParquetWriter["schema"][number];

type Traits = Omit<SchemaElement, "name">;

/** Parquet has no seconds. */
const UNITS = ["MILLIS", "MILLIS", "MICROS", "NANOS"] as const;

export function toParquetSchema({ fields }: Schema): SchemaElement[] {
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.size < names.add(name).size) continue;
    const message = `Two columns are named "${name}", which Parquet cannot hold. Rename one.`;
    throw new TsFileError("SCHEMA_CONFLICT", message);
  }
  return [
    { name: "schema", num_children: fields.length },
    ...fields.flatMap((field) => elementsOf(field)),
  ];
}

function elementsOf(field: Field, name = field.name): SchemaElement[] {
  const type = valueTypeOf(field);
  const head = { name, repetition_type: "OPTIONAL" } as const;
  if (type.typeId === Type.Struct) {
    const members = type.children.flatMap((child) => elementsOf(child));
    return [{ ...head, num_children: type.children.length }, ...members];
  }
  if (type.typeId === Type.List || type.typeId === Type.LargeList) {
    return [
      { ...head, converted_type: "LIST", logical_type: { type: "LIST" }, num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...elementsOf(type.children[0], "element"),
    ];
  }
  const traits = traitsOf(type);
  if (traits) return [{ ...head, ...traits }];
  throw new TsFileError(
    "UNSUPPORTED",
    `Column "${field.name}" has the type ${Type[type.typeId]}, which cannot be written as Parquet. Cast it.`,
  );
}

export function valueTypeOf(field: Field): DataType {
  const type = field.type as DataType;
  return type.typeId === Type.Dictionary ? (type as Arrow.Dictionary<DataType>).dictionary : type;
}

function traitsOf(type: DataType): Traits | undefined {
  switch (type.typeId) {
    case Type.Null:
      return { type: "INT32", logical_type: { type: "NULL" } };
    case Type.Bool:
      return { type: "BOOLEAN" };
    case Type.Int: {
      const { bitWidth, isSigned } = type as Arrow.Int;
      const physical = bitWidth === 64 ? "INT64" : "INT32";
      if (isSigned && bitWidth >= 32) return { type: physical };
      const converted = `${isSigned ? "" : "U"}INT_${bitWidth}` as const;
      // The logical type is left out, since the library writes it in a way that Arrow's C++
      // refuses.
      return { type: physical, converted_type: converted };
    }
    case Type.Float:
      return { type: (type as Arrow.Float).precision === Precision.DOUBLE ? "DOUBLE" : "FLOAT" };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return { type: "BYTE_ARRAY" };
    case Type.Date:
      return { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    case Type.Timestamp: {
      const { unit, timezone } = type as Arrow.Timestamp;
      const logical = {
        type: "TIMESTAMP",
        isAdjustedToUTC: !!timezone,
        unit: UNITS[unit],
      } as const;
      return { type: "INT64", logical_type: logical };
    }
    case Type.Decimal: {
      const { precision, scale, bitWidth } = type as Arrow.Decimal;
      const stored = { type: "FIXED_LEN_BYTE_ARRAY", type_length: bitWidth / 8 } as const;
      const logical = { type: "DECIMAL", precision, scale } as const;
      return { ...stored, converted_type: "DECIMAL", logical_type: logical, precision, scale };
    }
    default:
      return undefined;
  }
}

export function isInSeconds(type: DataType): boolean {
  return type.typeId === Type.Timestamp && (type as Arrow.Timestamp).unit === TimeUnit.SECOND;
}
