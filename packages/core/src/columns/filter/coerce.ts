import { TsFileError } from "../../base/errors.js";
import { describeValue, isBytes, isDate } from "../../base/options/values.js";
import { parseDay } from "../../base/time/parse.js";
import {
  floorDivide,
  NANOS_PER,
  NANOS_PER_DAY,
  type TimePrecision,
} from "../../base/time/units.js";
import { Zone } from "../../base/time/zone.js";
import type { DataType, Scalar } from "../../base/types.js";
import { DoubleLiteral, TimeLiteral, timestampLiteral } from "./literals.js";
import type { Literal } from "./predicate.js";

export interface NamedColumn {
  readonly name: string;
  readonly type: DataType;
}

/**
 * Where a literal falls among the values of a type: at `value`, or with no value of the type
 * between them, just above or below it. So 1.5 is just above the integer 1, and 3,000,000,000 is
 * just above the largest INT32.
 */
export interface Place {
  readonly value: Scalar;
  readonly side: "at" | "above" | "below";
}

/** What it takes to turn a written time into a file's ticks. */
export interface TimeSettings {
  readonly timePrecision: TimePrecision;
  /** The zone of text that has no offset. */
  readonly timeZone: Zone;
}

type Value = NonNullable<Literal>;

const EXPECTED: Readonly<Record<DataType, string>> = {
  BOOLEAN: "true or false",
  INT32: "a number",
  INT64: "a number",
  FLOAT: "a number",
  DOUBLE: "a number",
  TEXT: "text in quotes",
  STRING: "text in quotes",
  BLOB: "bytes such as X'00ff'",
  DATE: "a real date such as '2024-01-31'",
  TIMESTAMP: "a number, or a real time such as '2024-01-31 08:00:00'",
};

const INTEGER_TEXT = /^\s*[+-]?\d+\s*$/;
const DECIMAL_TEXT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const encoder = new TextEncoder();

/** Converts a literal to a column's type without losing what it says. */
export function coerce(literal: Value, column: NamedColumn, times: TimeSettings): Place {
  if ((literal as unknown) instanceof DoubleLiteral) {
    const double = Number(literal);
    return column.type === "FLOAT" ? { value: double, side: "at" } : coerce(double, column, times);
  }
  const place = placeOf(literal, column.type, times);
  if (place) return place;
  throw new TsFileError(
    "INVALID_FILTER",
    `The filter compares the ${column.type} column "${column.name}" with ` +
      `${describeValue(literal)}. Compare it with ${EXPECTED[column.type]}.`,
  );
}

function placeOf(literal: Value, type: DataType, times: TimeSettings): Place | undefined {
  switch (type) {
    case "BOOLEAN":
      return at(booleanOf(literal));
    case "INT32":
      return integerPlace(literal, 32);
    case "INT64":
      return integerPlace(literal, 64);
    case "FLOAT":
      return at(typeof literal === "number" ? roundedToFloat(literal) : doubleOf(literal));
    case "DOUBLE":
      return at(doubleOf(literal));
    case "TIMESTAMP":
      return integerPlace(literal, 64) ?? tickPlace(literal, times);
    case "DATE":
      return dayPlace(literal, times.timeZone);
    default:
      if (typeof literal === "string") return at(encoder.encode(literal));
      return isBytes(literal) ? at(literal) : undefined;
  }
}

function at(value: Scalar | undefined): Place | undefined {
  return value === undefined ? undefined : { value, side: "at" };
}

function booleanOf(literal: Value): boolean | undefined {
  if (typeof literal === "boolean") return literal;
  if (typeof literal !== "string" || !/^(true|false)$/i.test(literal)) return undefined;
  return literal.toLowerCase() === "true";
}

/** Spark casts text to a number, which is also how SQL text spells NaN and the infinities. */
function doubleOf(literal: Value): number | undefined {
  if (typeof literal === "number" || typeof literal === "bigint") return Number(literal);
  if (typeof literal !== "string") return undefined;
  const text = literal.trim();
  if (DECIMAL_TEXT.test(text)) return Number(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^nan$/i.test(text) ? NaN : undefined;
}

/**
 * Rounds a literal as the column's values were rounded, so that 1.2 equals a stored 1.2. An integer
 * stays exact, as in Spark.
 */
function roundedToFloat(value: number): number {
  const rounded = Math.fround(value);
  return Number.isSafeInteger(value) || !Number.isFinite(rounded) ? value : rounded;
}

function integerPlace(literal: Value, bits: 32 | 64): Place | undefined {
  if (typeof literal === "bigint") return clamped(literal, true, bits);
  if (typeof literal === "string" && INTEGER_TEXT.test(literal)) {
    return clamped(BigInt(literal), true, bits);
  }
  if (typeof literal !== "number") return undefined;
  // NaN is above everything, like Infinity.
  if (!Number.isFinite(literal)) return clamped(literal < 0 ? -(2n ** 64n) : 2n ** 64n, true, bits);
  return clamped(BigInt(Math.floor(literal)), Number.isInteger(literal), bits);
}

function tickPlace(literal: Value, { timePrecision, timeZone }: TimeSettings): Place | undefined {
  const nanos = instantOf(literal, timeZone);
  if (nanos === undefined) return undefined;
  const tick = NANOS_PER[timePrecision];
  return clamped(floorDivide(nanos, tick), nanos % tick === 0n, 64);
}

function dayPlace(literal: Value, zone: Zone): Place | undefined {
  if (typeof literal === "string") return at(parseDay(literal));
  const isTimestamp = literal instanceof TimeLiteral && literal.type === "timestamp";
  // As in SQL, a day meets a timestamp at midnight in the zone. Other dates count days in UTC.
  const dayZone = isTimestamp ? zone : new Zone("UTC");
  const nanos = instantOf(literal, dayZone);
  if (nanos === undefined) return undefined;

  // No zone is a whole day ahead of UTC, so the search starts at the next day.
  let day = floorDivide(nanos, NANOS_PER_DAY) + 1n;
  while (dayZone.fromLocal(day * NANOS_PER_DAY) > nanos) day--;
  return clamped(day, dayZone.fromLocal(day * NANOS_PER_DAY) === nanos, 32);
}

function instantOf(literal: Value, zone: Zone): bigint | undefined {
  const written = typeof literal === "string" ? timestampLiteral(literal) : literal;
  if (written instanceof TimeLiteral) {
    const { nanos, isLocal } = written.time;
    return isLocal ? zone.fromLocal(nanos) : nanos;
  }
  if (!isDate(written) || Number.isNaN(written.getTime())) return undefined;
  return BigInt(written.getTime()) * NANOS_PER.ms;
}

function clamped(floor: bigint, exact: boolean, bits: 32 | 64): Place {
  const max = 2n ** BigInt(bits - 1) - 1n;
  const min = -max - 1n;
  const scalar = (value: bigint): Scalar => (bits === 32 ? Number(value) : value);
  if (floor < min) return { value: scalar(min), side: "below" };
  if (floor > max) return { value: scalar(max), side: "above" };
  return { value: scalar(floor), side: exact ? "at" : "above" };
}
