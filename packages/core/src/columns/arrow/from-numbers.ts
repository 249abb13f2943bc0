/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
// Converts Arrow's fixed-width values to those of our columns. A null row may hold any value.
import {
  type Data,
  type DataType as ArrowType,
  type Date_,
  DateUnit,
  type Decimal,
  type Int,
  type Timestamp,
  Type,
  util,
} from "apache-arrow";
import { FIRST_DAY, LAST_DAY } from "../../base/time/calendar.js";
import { MAX_TIME, MIN_TIME } from "../../base/time/ranges.js";
import {
  MILLISECONDS_PER_DAY,
  NANOS_PER,
  NANOS_PER_DAY,
  NANOS_PER_UNIT,
  type TimePrecision,
} from "../../base/time/units.js";
import type { DataType } from "../../base/types.js";
import { CellFault, FineTimeFault } from "./cell-fault.js";

type Numbers = Int32Array | Float32Array | Float64Array;
type Valid = Uint8Array | undefined;

export function numbersOf(
  data: Data,
  valid: Valid,
  type: DataType,
  precision: TimePrecision,
): Numbers | BigInt64Array {
  if (type === "INT64" || type === "TIMESTAMP") return longsOf(data, valid, precision);
  if (type === "DATE") return daysOf(data, valid);
  const values = (data.values as Numbers).subarray(0, data.length);
  if (type === "INT32") return values.BYTES_PER_ELEMENT === 4 ? values : Int32Array.from(values);
  return values.BYTES_PER_ELEMENT === 2
    ? Float32Array.from(values, (bits) => util.uint16ToFloat64(bits))
    : values;
}

function longsOf(data: Data, valid: Valid, precision: TimePrecision): BigInt64Array {
  const { type } = data;
  const values = (data.values as Numbers | BigInt64Array).subarray(0, data.length);
  const nanos = nanosPerValue(type);
  const isSigned64 =
    type.typeId === Type.Int && (type as Int).bitWidth === 64 && (type as Int).isSigned;
  if (isSigned64 || nanos === NANOS_PER[precision]) return values as BigInt64Array;

  const longs = new BigInt64Array(data.length);
  for (let row = 0; row < longs.length; row++) {
    if (valid?.[row] === 0) continue;
    const value = values[row];
    if (typeof value === "number" && !Number.isSafeInteger(value)) {
      throw new CellFault(row, `${value} is not an exact whole number, which a time must be`);
    }
    longs[row] = nanos ? ticksOf(BigInt(value) * nanos, precision, row) : fit(BigInt(value), row);
  }
  return longs;
}

/** Undefined for plain numbers, which are stored as they are. */
export function nanosPerValue(type: ArrowType): bigint | undefined {
  if (type.typeId === Type.Timestamp) return NANOS_PER_UNIT[(type as Timestamp).unit];
  if (type.typeId !== Type.Date) return undefined;
  return (type as Date_).unit === DateUnit.DAY ? NANOS_PER_DAY : NANOS_PER.ms;
}

/** An instant in the file's unit. */
export function ticksOf(nanos: bigint, precision: TimePrecision, row: number): bigint {
  if (nanos % NANOS_PER[precision] === 0n) return fit(nanos / NANOS_PER[precision], row);
  const needed = nanos % NANOS_PER.us === 0n ? "us" : "ns";
  throw new FineTimeFault(
    row,
    `the time is finer than the file's unit, ${precision}. Set \`timePrecision\` to ${needed}`,
  );
}

function fit(value: bigint, row: number): bigint {
  if (value >= MIN_TIME && value <= MAX_TIME) return value;
  throw new CellFault(row, `${value} does not fit a signed 64-bit integer`);
}

function daysOf(data: Data, valid: Valid): Int32Array {
  const values = data.values as Int32Array | BigInt64Array;
  const perDay = (data.type as Date_).unit === DateUnit.DAY ? 1 : MILLISECONDS_PER_DAY;
  const days = new Int32Array(data.length);
  for (let row = 0; row < days.length; row++) {
    if (valid?.[row] === 0) continue;
    const day = Number(values[row]) / perDay;
    if (day < FIRST_DAY || day > LAST_DAY) {
      throw new CellFault(row, "a DATE must lie in the years 1000 to 9999. Cast it to a timestamp");
    }
    if (!Number.isInteger(day)) {
      throw new CellFault(row, "a DATE cannot hold a time of day. Cast it to a timestamp");
    }
    days[row] = day;
  }
  return days;
}

/** A decimal's digits as an integer, without its point. */
export function unscaledAt({ type, values }: Data<Decimal>, row: number): bigint {
  const words = type.bitWidth / 32;
  let value = 0n;
  for (let word = words - 1; word >= 0; word--) {
    value = (value << 32n) | BigInt(values[row * words + word]);
  }
  return BigInt.asIntN(type.bitWidth, value);
}
