// Dates and timestamps. What a calendar or a clock shows is in the session's zone.
import { floorDivide } from "@tsfile-js/core/internal/time";
import type { Translation, Typed } from "../plan/resolved.js";
import { MICROS_PER_DAY } from "../types/instants.js";
import { BIGINT, DATE, INT, STRING, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, literal, Mismatch, wrongType } from "./coercion.js";
import {
  type Binding,
  constant,
  type Definition,
  type Definitions,
  fixed,
  textOf,
} from "./definition.js";
import { as, floorDivision, fromLocal, raise, toLocal, when } from "./sql-text.js";
import { shiftedSql, zoneOf } from "./zones.js";
import * as types from "../types/sql-types.js";

const TRUNCATION_UNITS = new Map([
  ..."year quarter month week day hour minute second millisecond microsecond"
    .split(" ")
    .map((unit) => [unit, unit] as const),
  ...Object.entries({ yyyy: "year", yy: "year", mm: "month", mon: "month", dd: "day" }),
]);

const DATE_PARTS: Record<string, (date: string) => string> = {
  year: (x) => `year(${x})`,
  quarter: (x) => `quarter(${x})`,
  month: (x) => `month(${x})`,
  day: (x) => `day(${x})`,
  dayofmonth: (x) => `day(${x})`,
  dayofyear: (x) => `dayofyear(${x})`,
  weekofyear: (x) => `weekofyear(${x})`,
  dayofweek: (x) => `dayofweek(${x}) + 1`,
  weekday: (x) => `isodow(${x}) - 1`,
};

const CLOCK_PARTS = ["hour", "minute", "second"];

const EXTRACTED_AS = new Map(
  Object.entries({ week: "weekofyear", dow: "dayofweek", doy: "dayofyear" }),
);

function fromEpoch(microsPerUnit: number): Definition {
  return {
    arity: [1, 1],
    bind([value]) {
      if (
        (types.isFloating(value.type) || value.type.name === "decimal") &&
        microsPerUnit === 1_000_000
      ) {
        return { args: [cast(value, TIMESTAMP)], type: TIMESTAMP, sql: ([x]) => x };
      }
      if (!types.isIntegral(value.type) && value.type.name !== "void") {
        throw wrongType(value, "an integer");
      }
      return {
        args: [cast(value, BIGINT)],
        type: TIMESTAMP,
        sql: ([x]) => `make_timestamp(${x} * ${microsPerUnit})`,
        fold: ([x]) => (x as bigint) * BigInt(microsPerUnit),
      };
    },
  };
}

export function bindToEpoch(time: Typed, microsPerUnit: number): Binding {
  return {
    args: [coerce(time, TIMESTAMP)],
    type: BIGINT,
    sql: ([x]) => floorDivision(`epoch_us(${x})`, microsPerUnit),
    fold: ([x]) => floorDivide(x as bigint, BigInt(microsPerUnit)),
  };
}

function toEpoch(microsPerUnit: number): Definition {
  return { arity: [1, 1], bind: ([time]) => bindToEpoch(time, microsPerUnit) };
}

function bindPart(name: string, time: Typed): Binding {
  if (CLOCK_PARTS.includes(name)) {
    return { args: [coerce(time, TIMESTAMP)], type: INT, sql: ([x]) => `${name}(${toLocal(x)})` };
  }
  return { args: [coerce(time, DATE)], type: INT, sql: ([x]) => DATE_PARTS[name](x) };
}

function bindExtract([field, time]: readonly Typed[]): Binding {
  const word = textOf(field)?.toLowerCase().replace(/s$/, "") ?? "";
  const name = EXTRACTED_AS.get(word) ?? word;
  if (name === "second") {
    const sql: Translation = ([x]) => `microsecond(${toLocal(x)}) * 0.000001`;
    return { args: [coerce(time, TIMESTAMP)], type: types.decimal(8, 6), sql };
  }
  if (CLOCK_PARTS.includes(name) || Object.hasOwn(DATE_PARTS, name)) {
    // The field tells one call from another.
    const binding = bindPart(name, time);
    return { ...binding, args: [...binding.args, field] };
  }
  throw new Mismatch(`the field ${field.name}`, "UNSUPPORTED");
}

/** Spark answers an unknown unit with null. */
function truncation(format: Typed, time: Typed, type: types.SqlType): Binding {
  const unit = TRUNCATION_UNITS.get(textOf(format)?.toLowerCase() ?? "") ?? "";
  const isCalendar = ["year", "quarter", "month", "week"].includes(unit);
  const sql: Translation = ([x]) => {
    if (unit === "" || (type === DATE && !isCalendar)) return "NULL";
    if (type === DATE) return `date_trunc('${unit}', ${x})`;
    const start = as(`date_trunc('${unit}', ${toLocal(x)})`, TIMESTAMP);
    // Within a day the offset stays, also in the hour that the clocks repeat.
    return isCalendar || unit === "day"
      ? fromLocal(start)
      : `${x} - to_microseconds(epoch_us(${toLocal(x)}) - epoch_us(${start}))`;
  };
  return { args: [coerce(time, type), format], type, sql, nullable: true };
}

function zoneShift(direction: "to" | "from"): Definition {
  return {
    arity: [2, 2],
    bind([time, name]) {
      const zone = zoneOf(textOf(name) ?? "");
      const sql: Translation = ([x, text]) => `${shiftedSql(direction, zone, text)}${x})`;
      return { args: [coerce(time, TIMESTAMP), literal(STRING, zone.name)], type: TIMESTAMP, sql };
    },
  };
}

const now: Definition = {
  arity: [0, 0],
  bind: (_, __, environment) => constant(TIMESTAMP, environment.now),
};

function makeDate([year, month, day]: readonly string[]): string {
  const date = `TRY_CAST(printf('%04d-%d-%d', ${year}, ${month}, ${day}) AS DATE)`;
  const failure = raise("DATETIME_FIELD_OUT_OF_BOUNDS", "There is no such day in this month.");
  return when(`${year} + ${month} + ${day} IS NOT NULL`, `coalesce(${date}, ${failure})`);
}

function makeTimestamp(args: readonly string[]): string {
  const [hour, minute, second] = args.slice(3);
  const isOutside = `${hour} NOT BETWEEN 0 AND 23 OR ${minute} NOT BETWEEN 0 AND 59 OR ${second} NOT BETWEEN 0 AND 60`;
  const micros = as(
    `((${hour} * 60 + ${minute}) * 60 + ${as(second, "DECIMAL(30,6)")}) * 1000000`,
    BIGINT,
  );
  const local = `${as(makeDate(args), TIMESTAMP)} + to_microseconds(${micros})`;
  return when(
    isOutside,
    raise("DATETIME_FIELD_OUT_OF_BOUNDS", "There is no such time of day."),
    fromLocal(local),
  );
}

export const TIME: Definitions = {
  ...Object.fromEntries(
    [...Object.keys(DATE_PARTS), ...CLOCK_PARTS].map((name): [string, Definition] => [
      name,
      { arity: [1, 1], bind: ([time]) => bindPart(name, time) },
    ]),
  ),
  extract: {
    arity: [2, 2],
    label: ([field, x]) => `extract(${field} FROM ${x})`,
    bind: bindExtract,
  },
  date_part: { arity: [2, 2], bind: bindExtract },
  timestamp_seconds: fromEpoch(1_000_000),
  timestamp_millis: fromEpoch(1_000),
  timestamp_micros: fromEpoch(1),
  unix_seconds: toEpoch(1_000_000),
  unix_millis: toEpoch(1_000),
  unix_micros: toEpoch(1),
  unix_date: fixed([DATE], INT, ([x]) => `${x} - DATE '1970-01-01'`),
  make_date: fixed([INT, INT, INT], DATE, makeDate),
  make_timestamp: fixed([INT, INT, INT, INT, INT, types.decimal(16, 6)], TIMESTAMP, makeTimestamp),
  date_from_unix_date: fixed([INT], DATE, ([x]) => `DATE '1970-01-01' + ${x}`),
  last_day: fixed([DATE], DATE, ([x]) => `last_day(${x})`),
  dayname: fixed([DATE], STRING, ([x]) => `strftime(${x}, '%a')`),
  monthname: fixed([DATE], STRING, ([x]) => `strftime(${x}, '%b')`),
  date_trunc: { arity: [2, 2], bind: ([format, time]) => truncation(format, time, TIMESTAMP) },
  trunc: { arity: [2, 2], bind: ([date, format]) => truncation(format, date, DATE) },
  from_utc_timestamp: zoneShift("to"),
  to_utc_timestamp: zoneShift("from"),
  now,
  current_timestamp: now,
  current_timezone: { arity: [0, 0], bind: (_, __, { zone }) => constant(STRING, zone.name) },
  current_date: {
    arity: [0, 0],
    bind: (_, __, { now, zone }) =>
      constant(DATE, zone.toLocal(now * 1000n) / 1000n / MICROS_PER_DAY),
  },
};
