// Rows as plain objects.
import { TsFileError } from "@tsfile-js/core";
import { firstRepeat } from "@tsfile-js/core/internal/collections";
import { formatDecimal } from "@tsfile-js/core/internal/text";
import { floorDivide, MILLISECONDS_PER_DAY, NANOS_PER_UNIT } from "@tsfile-js/core/internal/time";
import { fromData, type PlainValue } from "@tsfile-js/formats/internal/values";
import { DataType, type RecordBatch, type Timestamp } from "apache-arrow";

/**
 * BIGINT is a bigint, DECIMAL is its exact text, DATE and TIMESTAMP are Dates, and an interval is
 * a bigint of microseconds.
 */
export type Value = null | boolean | number | bigint | string | Date | Uint8Array | Value[] | Row;

export interface Row {
  [column: string]: Value;
}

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
  const repeated = firstRepeat(names);
  if (repeated !== undefined) {
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `An object cannot hold two columns named \`${repeated}\`. Rename one with AS, or use toArrow().`,
    );
  }
  const makers = fields.map(({ type }) => valueMaker(type as DataType));
  return (values) => Object.fromEntries(names.map((name, i) => [name, makers[i](values[i])]));
}

export function valueMaker(type: DataType): (value: PlainValue) => Value {
  const make = presentValueMaker(type);
  return (value) => (value === null ? null : make(value));
}

function presentValueMaker(type: DataType): (value: PlainValue) => Value {
  if (DataType.isTimestamp(type)) {
    return (count) => new Date(Number(floorDivide(nanosOf(count, type), 1_000_000n)));
  }
  if (DataType.isDate(type)) return (days) => new Date((days as number) * MILLISECONDS_PER_DAY);
  if (DataType.isBinary(type)) return (bytes) => Uint8Array.from(bytes as Uint8Array);
  if (DataType.isDecimal(type)) return (unscaled) => formatDecimal(unscaled as bigint, type.scale);
  if (DataType.isList(type)) {
    const makeItem = valueMaker(type.valueType as DataType);
    return (items) => (items as PlainValue[]).map(makeItem);
  }
  if (!DataType.isStruct(type)) return (value) => value;
  const makeObject = objectMaker(type.children);
  return (members) => makeObject(members as PlainValue[]);
}
