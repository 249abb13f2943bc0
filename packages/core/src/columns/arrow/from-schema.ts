/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
import {
  type DataType as ArrowType,
  type Decimal,
  type Dictionary,
  type Field,
  type Float,
  type Int,
  Precision,
  Type,
} from "apache-arrow";
import { TsFileError } from "../../base/errors.js";
import type { DataType } from "../../base/types.js";

/** The type of a field's values, which for a dictionary is that of its entries. */
export function valueTypeOf(field: Field): ArrowType {
  const type = field.type as ArrowType;
  return type.typeId === Type.Dictionary ? ((type as Dictionary).dictionary as ArrowType) : type;
}

export function isText({ typeId }: ArrowType): boolean {
  return typeId === Type.Utf8 || typeId === Type.LargeUtf8 || typeId === Type.Utf8View;
}

/**
 * The TsFile type that holds every value of a field. Where several would, such as TEXT and STRING,
 * the field's metadata decides.
 */
export function storedTypeOf(field: Field, version: 3 | 4): DataType {
  const type = valueTypeOf(field);
  const declared = field.metadata.get("tsfile.type");
  if (isText(type)) {
    if (declared === "TEXT" || declared === "STRING") return declared;
    // STRING is newer than most readers of version 3.
    return version === 3 ? "TEXT" : "STRING";
  }
  switch (type.typeId) {
    case Type.Bool:
      return "BOOLEAN";
    case Type.Int: {
      const { bitWidth, isSigned } = type as Int;
      if (bitWidth === 64 && declared === "TIMESTAMP") return declared;
      return bitWidth < 32 || (bitWidth === 32 && isSigned) ? "INT32" : "INT64";
    }
    case Type.Float:
      return (type as Float).precision === Precision.DOUBLE ? "DOUBLE" : "FLOAT";
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return "BLOB";
    case Type.Date:
      return "DATE";
    case Type.Timestamp:
      return "TIMESTAMP";
    case Type.Decimal:
      throw wrongType(
        field,
        "which TsFile lacks. Cast it to DOUBLE, or to text to keep every digit",
      );
    default:
      throw wrongType(field, "which TsFile lacks. Cast it to a number or text, or leave it out");
  }
}

export function wrongType(field: Field, problem: string): TsFileError {
  const name = JSON.stringify(field.name);
  const type = typeName(valueTypeOf(field));
  return new TsFileError("INVALID_DATA", `Column ${name} has the type ${type}, ${problem}.`);
}

function typeName(type: ArrowType): string {
  if (type.typeId !== Type.Decimal) return (type as { toString(): string }).toString();
  const { precision, scale } = type as Decimal;
  return `Decimal(${precision},${scale})`;
}
