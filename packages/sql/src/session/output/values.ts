// Rows as plain objects.
import { TsFileError } from "@tsfile-js/core";
import { floorDivide, NANOS_PER_UNIT } from "@tsfile-js/core/internal/time";
import { fromData, type PlainValue } from "@tsfile-js/formats/internal/values";
import { DataType, type RecordBatch, type Timestamp } from "apache-arrow";
import { decimalText } from "../../types/spark-text.js";

/**
 * BIGINT is a bigint, DECIMAL is its exact text, DATE and TIMESTAMP are Dates, and an interval is
 * a bigint of microseconds.
 */
export type Value = null | boolean | number | bigint | string | Date | Uint8Array | Value[] | Row;

export interface Row {
  [column: string]: Value;
}

const MILLIS_PER_DAY = 86_400_000;

export function nanosOf(count: PlainValue, { unit }: Timestamp): bigint {
  return (count as bigint) * NANOS_PER_UNIT[unit];
}

export function rowsOf({ schema, data, numRows }: RecordBatch): Row[] {
  const toRow = objectMaker(schema.fields);
  const columns = data.children.map(fromData);
  return Array.from({ length: numRows }, (_, row) => toRow(columns.map((column) => column[row])));
}

function objectMaker(fields: DataType["children"]): (values: readonly PlainValue[]) => Row {
  const names = fields.map(({ name }) => name);
  if (new Set(names).size < names.length) {
    const repeated = names.find((name, index) => names.indexOf(name) !== index) ?? "";
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `An object cannot hold two columns named \`${repeated}\`. Rename one with AS, or use toArrow().`,
    );
  }
  const makers = fields.map(({ type }) => valueMaker(type as DataType));
  return (values) => Object.fromEntries(names.map((name, i) => [name, makers[i](values[i])]));
}

function valueMaker(type: DataType): (value: PlainValue) => Value {
  const make = presentValueMaker(type);
  return (value) => (value === null ? null : make(value));
}

function presentValueMaker(type: DataType): (value: PlainValue) => Value {
  if (DataType.isTimestamp(type)) {
    return (count) => new Date(Number(floorDivide(nanosOf(count, type), 1_000_000n)));
  }
  if (DataType.isDate(type)) return (days) => new Date((days as number) * MILLIS_PER_DAY);
  if (DataType.isBinary(type)) return (bytes) => Uint8Array.from(bytes as Uint8Array);
  if (DataType.isDecimal(type)) return (unscaled) => decimalText(unscaled as bigint, type.scale);
  if (DataType.isList(type)) {
    const makeItem = valueMaker(type.valueType as DataType);
    return (items) => (items as PlainValue[]).map(makeItem);
  }
  if (!DataType.isStruct(type)) return (value) => value;
  const makeObject = objectMaker(type.children);
  return (members) => makeObject(members as PlainValue[]);
}
