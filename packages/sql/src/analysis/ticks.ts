// Times as whole numbers, so that distances between them are exact in any unit.
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import { cast, coerce, Mismatch } from "../functions/coercion.js";
import { relyOnUnit } from "../functions/stored-times.js";
import { unitOf } from "../plan/stored-time.js";
import { constantValueOf, type Typed } from "../plan/resolved.js";
import { BIGINT, isInstant, isIntegral, TIMESTAMP } from "../types/sql-types.js";
import type { Steps } from "./steps.js";

/** The nanoseconds in one tick of a time. Undefined for any other value. */
export function tickOf(value: Typed): bigint | undefined {
  if (isInstant(value.type)) return NANOS_PER.us;
  const unit = unitOf(value);
  return unit && NANOS_PER[unit];
}

/** A time as a BIGINT of ticks that are no longer than its own. A plain integer stays as it is. */
export function inTicks(value: Typed, tick: bigint | undefined, { call }: Steps): Typed {
  const count = isIntegral(value.type)
    ? cast(value, BIGINT)
    : call("unix_micros", coerce(value, TIMESTAMP));
  relyOnUnit(value);
  const own = tickOf(value);
  return own && tick && own > tick ? call("*", count, own / tick) : count;
}

/** The whole ticks in a constant interval. */
export function ticksIn(span: Typed, tick: bigint | undefined): bigint {
  const micros = span.type.name === "day-time interval" ? constantValueOf(span) : undefined;
  if (typeof micros !== "bigint" || micros < 0n) {
    throw new Mismatch(`${span.name} is no duration of 0 or more, in weeks or smaller units`);
  }
  if (!tick) throw new Mismatch("a duration needs timestamps or stored times, not plain numbers");
  const ticks = (micros * NANOS_PER.us) / tick;
  return ticks < 2n ** 63n ? ticks : 2n ** 63n - 1n;
}
