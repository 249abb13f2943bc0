// Brings stored times to timestamps, and to other units.
import type { TimePrecision } from "@tsfile-js/core";
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import type { Operation, Typed } from "../plan/resolved.js";
import { marksOf, unitOf } from "../plan/stored-time.js";
import { BIGINT, isInstant, type SqlType, TIMESTAMP } from "../types/sql-types.js";

/** A step of a conversion. It keeps the value's name, as Spark's implicit casts do. */
function step(op: string, type: SqlType, value: Typed, ...others: Typed[]): Operation {
  const { name, nullable } = value;
  return { kind: "operation", op, role: "scalar", args: [value, ...others], type, name, nullable };
}

function long(value: bigint): Typed {
  return { kind: "literal", type: BIGINT, value, nullable: false, name: String(value) };
}

/** Has the source check that its times make sense in the unit that the query now relies on. */
export function relyOnUnit(time: Typed): void {
  marksOf(time)?.onUseAsDate?.();
}

/** A stored time as a timestamp, rounded down to microseconds. Any other value stays as it is. */
export function fromStoredTime(value: Typed): Typed {
  const unit = unitOf(value);
  if (!unit) return value;
  relyOnUnit(value);
  if (unit === "ms") return step("timestamp_millis", TIMESTAMP, value);
  if (unit === "us") return step("timestamp_micros", TIMESTAMP, value);
  const whole = step("-", BIGINT, value, step("pmod", BIGINT, value, long(NANOS_PER.us)));
  return step("timestamp_micros", TIMESTAMP, step("div", BIGINT, whole, long(NANOS_PER.us)));
}

/** A timestamp as a count of nanoseconds. */
export function inNanoseconds(timestamp: Typed): Typed {
  return step("*", BIGINT, step("unix_micros", BIGINT, timestamp), long(NANOS_PER.us));
}

/** Stored times become timestamps if there is one among the values, or else get the finest unit. */
export function onOneClock(values: readonly Typed[]): readonly Typed[] {
  if (values.some(({ type }) => isInstant(type))) return values.map(fromStoredTime);
  const units = values.map(unitOf);
  const finest = finestOf(units);
  if (!finest) return values;
  return values.map((value, index) => {
    const unit = units[index];
    if (!unit || unit === finest) return value;
    relyOnUnit(value);
    const factor = long(NANOS_PER[unit] / NANOS_PER[finest]);
    return { ...step("*", BIGINT, value, factor), unit: finest };
  });
}

export function finestOf(units: readonly (TimePrecision | undefined)[]): TimePrecision | undefined {
  return (["ns", "us", "ms"] as const).find((unit) => units.includes(unit));
}
