/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
import { TICK_UNITS } from "@tsfile-js/core/internal/time";
import { Precision, Type } from "apache-arrow";
import type * as Arrow from "apache-arrow";

const FLOAT_NAMES: Readonly<Record<Precision, string>> = {
  [Precision.HALF]: "float16",
  [Precision.SINGLE]: "float32",
  [Precision.DOUBLE]: "float64",
};

/** A short name for what a column holds, whichever way it is laid out. */
export function typeName(type: Arrow.DataType): string {
  switch (type.typeId) {
    case Type.Int: {
      const { isSigned, bitWidth } = type as Arrow.Int;
      return `${isSigned ? "int" : "uint"}${bitWidth}`;
    }
    case Type.Float:
      return FLOAT_NAMES[(type as Arrow.Float).precision];
    case Type.Decimal: {
      const { precision, scale } = type as Arrow.Decimal;
      return `decimal(${precision},${scale})`;
    }
    case Type.Utf8:
    case Type.LargeUtf8:
      return "string";
    case Type.LargeBinary:
    case Type.FixedSizeBinary:
      return "binary";
    case Type.Timestamp:
      return `timestamp[${TICK_UNITS[(type as Arrow.Timestamp).unit]}]`;
    case Type.Dictionary:
      return typeName((type as Arrow.Dictionary<Arrow.DataType>).dictionary);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
      return `list<${typeName((type as Arrow.List<Arrow.DataType>).valueType)}>`;
    default:
      return Type[type.typeId].toLowerCase();
  }
}

export function isNumeric({ typeId }: Arrow.DataType): boolean {
  return typeId === Type.Int || typeId === Type.Float || typeId === Type.Decimal;
}
