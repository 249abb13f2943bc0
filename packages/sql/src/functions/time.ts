// Dates and timestamps. What a calendar or a clock shows is in the session's zone.
import { floorDivide, Zone } from "@tsfile-js/core/internal/time";
import type { Typed } from "../plan/resolved.js";
import { MICROS_PER_DAY } from "../types/instants.js";
import { BIGINT, DATE, INT, STRING, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, inZone, Mismatch, option, wrongType } from "./coercion.js";
import {
  type Binding,
  constant,
  type Definition,
  type Definitions,
  fixed,
  identity,
  type QueryClock,
  synonyms,
  textOf,
} from "./definition.js";
import * as types from "../types/sql-types.js";

const TRUNCATION_UNITS = new Map([
  ..."year quarter month week day hour minute second millisecond microsecond"
    .split(" ")
    .map((unit) => [unit, unit] as const),
  ...Object.entries({ yyyy: "year", yy: "year", mm: "month", mon: "month", dd: "day" }),
]);

export const CALENDAR_UNITS = ["year", "quarter", "month", "week"];

const ofDate = fixed([DATE], INT);
const ofClock = fixed([TIMESTAMP], INT);

const PARTS: Definitions = {
  year: ofDate,
  quarter: ofDate,
  month: ofDate,
  ...synonyms(["day", "dayofmonth"], ofDate),
  dayofyear: ofDate,
  weekofyear: ofDate,
  dayofweek: ofDate,
  weekday: ofDate,
  hour: ofClock,
  minute: ofClock,
  second: ofClock,
};

const EXTRACTED_AS = new Map(
  Object.entries({ week: "weekofyear", dow: "dayofweek", doy: "dayofyear" }),
);

function fromEpoch(microsPerUnit: bigint): Definition {
  return {
    arity: [1, 1],
    bind([value]) {
      const hasFraction = types.isFloating(value.type) || value.type.name === "decimal";
      if (hasFraction && microsPerUnit === 1_000_000n) return identity(cast(value, TIMESTAMP));
      if (!types.isIntegral(value.type) && value.type.name !== "void") {
        throw wrongType(value, "an integer");
      }
      return {
        args: [cast(value, BIGINT)],
        type: TIMESTAMP,
        fold: ([x]) => (x as bigint) * microsPerUnit,
      };
    },
  };
}

function toEpoch(microsPerUnit: bigint): Definition {
  return {
    arity: [1, 1],
    bind: ([time]) => ({
      args: [coerce(time, TIMESTAMP)],
      type: BIGINT,
      fold: ([x]) => floorDivide(x as bigint, microsPerUnit),
    }),
  };
}

function bindExtract([field, time]: readonly Typed[], clock: QueryClock): Binding {
  const word = textOf(field)?.toLowerCase().replace(/s$/, "") ?? "";
  const name = EXTRACTED_AS.get(word) ?? word;
  if (name === "second") {
    return {
      op: "second with fraction",
      args: [coerce(time, TIMESTAMP)],
      type: types.decimal(8, 6),
    };
  }
  if (Object.hasOwn(PARTS, name)) return { op: name, ...PARTS[name].bind([time], clock) };
  throw new Mismatch(`the field ${field.name}`, "UNSUPPORTED");
}

/** The unit gets its usual name. An unknown one becomes null, which is Spark's answer for it. */
function bindTruncation(time: Typed, format: Typed, type: types.SqlType): Binding {
  const unit = TRUNCATION_UNITS.get(textOf(format)?.toLowerCase() ?? "");
  const isKnown = unit !== undefined && (type !== DATE || CALENDAR_UNITS.includes(unit));
  return {
    args: [coerce(time, type), option(STRING, isKnown ? unit : null)],
    type,
    nullable: true,
  };
}

export function zoneOf(name: string): Zone {
  try {
    return new Zone(name);
  } catch {
    throw new Mismatch(`'${name}' is no time zone such as Europe/Berlin or +02:00`);
  }
}

const zoneShift: Definition = {
  arity: [2, 2],
  bind([time, name]) {
    const zone = zoneOf(textOf(name) ?? "");
    return { args: [coerce(time, TIMESTAMP), option(STRING, zone.name)], type: TIMESTAMP };
  },
};

/** Spark gives a time without a zone. Here it is the one at which the session's clocks show that. */
function bindZoneConversion(args: readonly Typed[], { zone }: QueryClock): Binding {
  const time = coerce(args[args.length - 1], TIMESTAMP);
  const names = args.slice(0, -1).map(textOf);
  if (!names.every((name) => name !== undefined)) return constant(TIMESTAMP, null);
  const [target, source] = names.map(zoneOf).reverse() as [Zone, Zone?];
  const shift = (value: Typed, op: string, { name }: Zone): Typed => ({
    kind: "operation",
    op,
    role: "scalar",
    args: [value, option(STRING, name)],
    type: TIMESTAMP,
    name: time.name,
    nullable: time.nullable,
  });
  const clockAt = (value: Typed, at: Zone): Typed => shift(value, "from_utc_timestamp", at);
  const instantIn = (value: Typed, at: Zone): Typed => shift(value, "to_utc_timestamp", at);
  const given = inZone(time, zone);
  const instant = source ? instantIn(clockAt(given, zone), source) : given;
  return identity(instantIn(clockAt(instant, target), zone));
}

const queryStart: Definition = { arity: [0, 0], bind: (_, { now }) => constant(TIMESTAMP, now) };

export const TIME: Definitions = {
  ...PARTS,
  extract: {
    arity: [2, 2],
    label: ([field, x]) => `extract(${field} FROM ${x})`,
    bind: bindExtract,
  },
  date_part: { arity: [2, 2], bind: bindExtract },
  timestamp_seconds: fromEpoch(1_000_000n),
  timestamp_millis: fromEpoch(1_000n),
  timestamp_micros: fromEpoch(1n),
  unix_seconds: toEpoch(1_000_000n),
  unix_millis: toEpoch(1_000n),
  unix_micros: toEpoch(1n),
  unix_date: ofDate,
  make_date: fixed([INT, INT, INT], DATE),
  make_timestamp: fixed([INT, INT, INT, INT, INT, types.decimal(16, 6)], TIMESTAMP),
  date_from_unix_date: fixed([INT], DATE),
  last_day: fixed([DATE], DATE),
  dayname: fixed([DATE], STRING),
  monthname: fixed([DATE], STRING),
  date_trunc: { arity: [2, 2], bind: ([format, time]) => bindTruncation(time, format, TIMESTAMP) },
  trunc: { arity: [2, 2], bind: ([date, format]) => bindTruncation(date, format, DATE) },
  from_utc_timestamp: zoneShift,
  to_utc_timestamp: zoneShift,
  convert_timezone: {
    arity: [2, 3],
    label: (names) => `convert_timezone(${["current_timezone()", ...names].slice(-3).join(", ")})`,
    bind: bindZoneConversion,
  },
  now: queryStart,
  current_timestamp: queryStart,
  current_timezone: { arity: [0, 0], bind: (_, { zone }) => constant(STRING, zone.name) },
  current_date: {
    arity: [0, 0],
    bind: (_, { now, zone }) => constant(DATE, zone.toLocal(now * 1000n) / 1000n / MICROS_PER_DAY),
  },
};
