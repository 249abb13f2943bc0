// `time_bucket` and `date_bin`, written in operations that both engines and the tasks have.
import { floorDivide, NANOS_PER, type Zone } from "@tsfile-js/core/internal/time";
import { constantValueOf, type Operation, type Typed } from "../plan/resolved.js";
import { unitOf } from "../plan/stored-time.js";
import { intervalIn } from "../syntax/parse-duration.js";
import { commonDivisor, fromLocal, MICROS_PER_DAY } from "../types/instants.js";
import { cast, coerce, inZone, literal, Mismatch, option, wrongType } from "./coercion.js";
import { constant, type Definition, type Definitions, identity } from "./definition.js";
import { arithmetic, choice, long, scalar, test } from "./operations.js";
import * as types from "../types/sql-types.js";

const { BIGINT, DATE, INT, TIMESTAMP } = types;

const MICROS_PER_MINUTE = 60_000_000n;

/** The type of a time window or a session. */
export const WINDOW = types.structOf(["start", "end"].map((name) => ({ name, type: TIMESTAMP })));

/** A length of time: a count of months, or of microseconds. */
export interface Span {
  readonly isMonths: boolean;
  readonly size: bigint;
}

/** Reads a constant interval, or a text such as '5 minutes'. Undefined for NULL. */
export function spanOf(value: Typed): Span | undefined {
  const given = constantValueOf(value);
  if (given === null) return undefined;
  const interval = typeof given === "string" ? intervalIn(given) : { ...value, value: given };
  if (!interval) throw new Mismatch(`'${value.name}' is no duration such as '10 minutes'`);
  if (!types.isInterval(interval.type)) throw wrongType(value, "an interval");
  if (typeof interval.value !== "bigint") {
    throw new Mismatch(`${value.name} in place of a literal`, "UNSUPPORTED");
  }
  return { isMonths: interval.type.name === "year-month interval", size: interval.value };
}

/** The start of the bucket that holds a timestamp. All buckets have one length, in microseconds. */
export function evenBucket(time: Typed, width: bigint, origin: bigint): Operation {
  const shift = origin - floorDivide(origin, width) * width;
  const options = [width, width, shift].map((micros) => option(BIGINT, micros));
  const window = {
    ...scalar("window", WINDOW, time, ...options),
    period: commonDivisor(width, shift),
  };
  return scalar("member", TIMESTAMP, window, option(INT, 0n));
}

/** Likewise for buckets that start at `origin + k * width`, where days and months are the zone's. */
export function calendarBucket(time: Typed, width: Span, origin: bigint, zone: Zone): Typed {
  const { isMonths, size } = width;
  if (!isMonths && (size < MICROS_PER_DAY || zone.fixed !== undefined)) {
    return evenBucket(time, size, origin);
  }
  const local = floorDivide(zone.toLocal(origin * 1000n), 1000n);
  const day = floorDivide(local, MICROS_PER_DAY);
  const calendar = new Date(Number(day) * 86_400_000);
  const month = BigInt(12 * calendar.getUTCFullYear() + calendar.getUTCMonth());
  const isWholeDays = isMonths || size % MICROS_PER_DAY === 0n;

  if (isWholeDays && local === day * MICROS_PER_DAY) {
    if (!isMonths) return firstDay(time, size / MICROS_PER_DAY, day);
    if (calendar.getUTCDate() === 1) return firstMonth(time, size, month);
  }
  // The tasks can group by the minute, in which no bucket starts.
  const isByMinutes = isWholeDays && local % MICROS_PER_MINUTE === 0n;
  const instant = isByMinutes
    ? scalar("date_trunc", TIMESTAMP, time, option(types.STRING, "minute"))
    : time;
  const passed = isMonths
    ? arithmetic("-", monthOf(instant), long(month))
    : arithmetic("-", scalar("unix_micros", BIGINT, instant), long(origin));
  return nearestStart(instant, roundedDown(passed, size, 0n), width, origin);
}

function roundedDown(count: Typed, width: bigint, origin: bigint): Typed {
  if (width === 1n) return count;
  const rest = arithmetic("pmod", arithmetic("-", count, long(origin)), long(width));
  return arithmetic("-", count, rest);
}

/** The months since the start of the year 0. */
function monthOf(time: Typed): Typed {
  const [year, month] = ["year", "month"].map((part) =>
    cast(scalar(part, INT, cast(time, DATE)), BIGINT),
  );
  return arithmetic("+", arithmetic("*", year, long(12n)), arithmetic("-", month, long(1n)));
}

function firstDay(time: Typed, days: bigint, origin: bigint): Typed {
  if (days === 1n) return scalar("date_trunc", TIMESTAMP, time, option(types.STRING, "day"));
  const day = cast(scalar("unix_date", INT, cast(time, DATE)), BIGINT);
  const first = cast(roundedDown(day, days, origin), INT);
  return cast(scalar("date_from_unix_date", DATE, first), TIMESTAMP);
}

function firstMonth(time: Typed, months: bigint, origin: bigint): Typed {
  const since1970 = arithmetic("-", roundedDown(monthOf(time), months, origin), long(12n * 1970n));
  return cast(scalar("add_months", DATE, literal(DATE, 0n), cast(since1970, INT)), TIMESTAMP);
}

/** `guess` is the distance from the origin to the bucket's start, give or take one bucket. */
function nearestStart(time: Typed, guess: Typed, { isMonths, size }: Span, origin: bigint): Typed {
  const unit = option(types.STRING, isMonths ? "month" : "microsecond");
  const [next, same, earlier] = [size, 0n, -size].map((step) => {
    const distance = arithmetic("+", guess, long(step));
    if (isMonths)
      return scalar("timestampadd", TIMESTAMP, unit, distance, literal(TIMESTAMP, origin));
    const interval = arithmetic("*", literal(types.DAY_TIME, 1n), distance);
    return arithmetic("+", literal(TIMESTAMP, origin), interval);
  });
  return choice(test("<=", next, time), next, test("<=", same, time), same, earlier);
}

/** In microseconds, and null for NULL. An integer counts in the unit of the stored time. */
function originOf(origin: Typed, time: Typed, zone: Zone): bigint | null {
  const unit = types.isIntegral(origin.type) ? unitOf(time) : undefined;
  const value = constantValueOf(unit ? origin : inZone(coerce(origin, TIMESTAMP), zone));
  if (value === undefined) throw new Mismatch("an origin that is no literal", "UNSUPPORTED");
  if (typeof value !== "bigint") return null;
  return unit ? floorDivide(value * NANOS_PER[unit], NANOS_PER.us) : value;
}

/** Spark's buckets start at the zone's midnight, and IoTDB's at that of UTC. */
function bucketing(dialect: "spark" | "iotdb"): Definition {
  return {
    arity: [2, 3],
    bind([interval, given, ...rest], { zone }) {
      const width = spanOf(interval);
      const time = inZone(coerce(given, TIMESTAMP), zone);
      const usual = dialect === "spark" ? fromLocal(0n, zone) : 0n;
      const origin = rest.length > 0 ? originOf(rest[0], given, zone) : usual;
      if (!width || origin === null) return constant(TIMESTAMP, null);
      if (dialect === "iotdb" && width.size === 0n) return identity(time);
      if (width.size <= 0n) throw new Mismatch(`the width ${interval.name} is not above 0`);

      const start =
        dialect === "spark" || width.isMonths
          ? calendarBucket(time, width, origin, zone)
          : evenBucket(time, width.size, origin);
      if (start.kind !== "operation") return identity(start);
      return { op: start.op, args: start.args, type: TIMESTAMP, nullable: time.nullable };
    },
  };
}

export const BUCKETS: Definitions = {
  time_bucket: bucketing("spark"),
  date_bin: bucketing("iotdb"),
  window_time: {
    arity: [1, 1],
    bind([window]) {
      if (!types.sameType(window.type, WINDOW)) throw wrongType(window, "a time window");
      const end = scalar("member", TIMESTAMP, window, option(INT, 1n));
      return { op: "-", args: [end, literal(types.DAY_TIME, 1n)], type: TIMESTAMP };
    },
  },
};
