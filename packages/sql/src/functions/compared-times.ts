// A date that is compared with a stored time is put in that time's unit, so that the comparison is
// one of integers, which is exact and which a scan can apply.
import type { TimePrecision } from "@tsfile-js/core";
import { NANOS_PER, NANOS_PER_DAY, parseTime, type Zone } from "@tsfile-js/core/internal/time";
import { constantValueOf, type Typed } from "../plan/resolved.js";
import { unitOf } from "../plan/stored-time.js";
import { BIGINT, decimal, fitsInteger, isInstant, TIMESTAMP } from "../types/sql-types.js";
import { cast, inZone, literal, unifyCompared } from "./coercion.js";
import { finestOf, inNanoseconds, relyOnUnit } from "./stored-times.js";

/** This holds a time between two ticks, and one beyond the range of a BIGINT. */
const EXACT_TICKS = decimal(30, 6);

/** Casts the operands of a comparison to their common type. */
export function comparable(values: readonly Typed[], zone: Zone): Typed[] {
  const unit = values.some(isDate) ? finestOf(values.map(unitOf)) : undefined;
  if (!unit) return unifyCompared(values);
  values.forEach(relyOnUnit);

  const converted = values.map((value) => {
    if (!isDate(value)) return value;
    const nanos = nanosOf(value, zone);
    if (nanos !== undefined) return { ...ticksOf(nanos, unit), name: value.name };
    const timestamp = inZone(cast(value, TIMESTAMP), zone);
    return unit === "ns" ? inNanoseconds(timestamp) : timestamp;
  });
  if (!converted.some(isDate)) return unifyCompared(converted);
  // Milliseconds and microseconds lose nothing as timestamps.
  return unifyCompared(values.map((value) => (isDate(value) ? cast(value, TIMESTAMP) : value)));
}

/** Text of digits alone is a count of ticks, as it is beside any other BIGINT. */
function isDate(value: Typed): boolean {
  if (isInstant(value.type)) return true;
  const text = value.type.name === "string" ? constantValueOf(value) : undefined;
  return typeof text === "string" && !/^\s*[+-]?\d+\s*$/.test(text);
}

/** Undefined unless the date is a constant. */
function nanosOf(date: Typed, zone: Zone): bigint | undefined {
  const constant = constantValueOf(inZone(date, zone));
  if (typeof constant === "string") {
    const time = parseTime(constant);
    return time?.isLocal ? zone.fromLocal(time.nanos) : time?.nanos;
  }
  if (typeof constant !== "bigint") return undefined;
  const isDay = date.type.name === "date";
  return isDay ? zone.fromLocal(constant * NANOS_PER_DAY) : constant * NANOS_PER.us;
}

function ticksOf(nanos: bigint, unit: TimePrecision): Typed {
  const tick = NANOS_PER[unit];
  if (nanos % tick === 0n && fitsInteger(nanos / tick, BIGINT))
    return literal(BIGINT, nanos / tick);
  return literal(EXACT_TICKS, (nanos * 10n ** BigInt(EXACT_TICKS.scale)) / tick);
}
