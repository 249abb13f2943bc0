import { TsFileError } from "@tsfile-js/core";
import { DataType, type RecordBatch, type Vector } from "apache-arrow";

/** BIGINT is a bigint, DECIMAL is its exact text, and DATE and TIMESTAMP are Dates. */
export type Value = null | boolean | number | bigint | string | Date | Uint8Array;

export type Row = Record<string, Value>;

/** Indexed by Arrow's `TimeUnit`. */
export const NANOS_PER_UNIT = [1_000_000_000n, 1_000_000n, 1_000n, 1n];

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

export function decimalText(unscaled: bigint, scale: number): string {
  const sign = unscaled < 0n ? "-" : "";
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A timestamp in nanoseconds. Arrow's own getter would round it. */
export function nanosAt(column: Vector, row: number): bigint {
  const { type, values } = column.data[0] as { type: unknown; values: BigInt64Array };
  return values[row] * NANOS_PER_UNIT[(type as { unit: number }).unit];
}

/** One cell of a batch's column. */
export function valueAt(column: Vector, row: number): Value {
  const type = column.type as DataType;
  if (DataType.isNull(type) || !column.isValid(row)) return null;
  if (DataType.isTimestamp(type)) {
    return new Date(Number(floorDivide(nanosAt(column, row), 1_000_000n)));
  }
  const value: unknown = column.get(row);
  if (DataType.isDate(type)) return new Date(value as number);
  if (DataType.isBinary(type)) return Uint8Array.from(value as Uint8Array);
  if (DataType.isDecimal(type)) {
    const words = Array.from(value as Uint32Array);
    const bits = words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
    return decimalText(BigInt.asIntN(128, bits), type.scale);
  }
  return value as Value;
}

export function columnsOf(batch: RecordBatch): Vector[] {
  return batch.schema.fields.flatMap((_, index) => batch.getChildAt(index) ?? []);
}

export function* rowsOf(batch: RecordBatch): Generator<Row> {
  const names = batch.schema.fields.map((field) => field.name);
  if (new Set(names).size < names.length) {
    const repeated = names.find((name, index) => names.indexOf(name) !== index) ?? "";
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `An object cannot hold two columns named \`${repeated}\`. Rename one with AS, or use toArrow().`,
    );
  }
  const columns = columnsOf(batch);
  for (let row = 0; row < batch.numRows; row++) {
    yield Object.fromEntries(names.map((name, index) => [name, valueAt(columns[index], row)]));
  }
}
