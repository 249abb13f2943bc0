// Dates and timestamps, in UTC.
import { cast, coerce, Mismatch, wrongType } from "../analysis/coercion.js";
import type { Typed } from "../analysis/resolved.js";
import * as types from "../plan/types.js";
import { BIGINT, DATE, INT, STRING, TIMESTAMP } from "../plan/types.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
} from "./definition.js";
import { as, floorDivision } from "./sql-text.js";

const TRUNCATION_UNITS = new Map([
  ..."year quarter month week day hour minute second millisecond microsecond"
    .split(" ")
    .map((unit) => [unit, unit] as const),
  ...Object.entries({ yyyy: "year", yy: "year", mm: "month", mon: "month", dd: "day" }),
]);

/** `+` and `-` where a date, a timestamp or an interval takes part. */
export function bindTimeArithmetic(
  symbol: "+" | "-",
  given: readonly Typed[],
): Binding | undefined {
  if (!given.some(({ type }) => types.isInstant(type) || types.isInterval(type))) return undefined;
  const swapped = symbol === "+" && types.isInstant(given[1].type);
  const [a, b] = swapped ? [given[1], given[0]] : given;
  const plain = ([x, y]: readonly string[]): string => `${x} ${symbol} ${y}`;

  if (types.isInterval(a.type) && types.sameType(a.type, b.type)) {
    return { args: [a, b], type: a.type, sql: plain };
  }
  if (types.isInstant(a.type) && b.type.name === "year-month interval") {
    return { args: [a, b], type: a.type, sql: ([x, y]) => `${x} ${symbol} to_months(${y})` };
  }
  if (types.isInstant(a.type) && b.type.name === "day-time interval") {
    // A date stays a date only if the interval was written in days.
    if (a.type.name === "date" && b.kind !== "literal") {
      throw new Mismatch("a computed interval with a DATE", "UNSUPPORTED");
    }
    return {
      args: [cast(a, TIMESTAMP), b],
      type: a.type.name === "date" && b.name.endsWith("' DAY") ? DATE : TIMESTAMP,
      sql: ([x, y]) => `${x} ${symbol} to_microseconds(${y})`,
    };
  }
  if (a.type.name === "date" && types.isIntegral(b.type) && b.type.name !== "bigint") {
    return { args: [a, cast(b, INT)], type: DATE, sql: plain };
  }
  const both = `${types.typeText(given[0].type)} ${symbol} ${types.typeText(given[1].type)}`;
  throw new Mismatch(both, "UNSUPPORTED");
}

function fromEpoch(microsPerUnit: number): Definition {
  return {
    arity: [1, 1],
    bind([value]) {
      if (!types.isIntegral(value.type) && value.type.name !== "void")
        throw wrongType(value, "an integer");
      const sql = ([x]: readonly string[]): string => `make_timestamp(${x} * ${microsPerUnit})`;
      return { args: [cast(value, BIGINT)], type: TIMESTAMP, sql };
    },
  };
}

function toEpoch(microsPerUnit: number): Definition {
  return fixed([TIMESTAMP], BIGINT, ([x]) => floorDivision(`epoch_us(${x})`, microsPerUnit));
}

function part(from: types.SqlType, name: string): Definition {
  return fixed([from], INT, ([x]) => `${name}(${x})`);
}

function shiftDays(symbol: string): Definition {
  return {
    arity: [2, 2],
    bind([date, days]) {
      if (types.isNumeric(days.type) && ![8, 16, 32].includes(types.integerBits(days.type))) {
        throw wrongType(days, "INT");
      }
      const args = [coerce(date, DATE), coerce(days, INT)];
      return { args, type: DATE, sql: ([x, y]) => `${x} ${symbol} ${y}` };
    },
  };
}

export const TIME: Definitions = {
  timestamp_seconds: fromEpoch(1_000_000),
  timestamp_millis: fromEpoch(1_000),
  timestamp_micros: fromEpoch(1),
  unix_seconds: toEpoch(1_000_000),
  unix_millis: toEpoch(1_000),
  unix_micros: toEpoch(1),
  year: part(DATE, "year"),
  quarter: part(DATE, "quarter"),
  month: part(DATE, "month"),
  day: part(DATE, "day"),
  dayofmonth: part(DATE, "day"),
  dayofyear: part(DATE, "dayofyear"),
  weekofyear: part(DATE, "weekofyear"),
  dayofweek: fixed([DATE], INT, ([x]) => `dayofweek(${x}) + 1`),
  hour: part(TIMESTAMP, "hour"),
  minute: part(TIMESTAMP, "minute"),
  second: part(TIMESTAMP, "second"),
  date_add: shiftDays("+"),
  date_sub: shiftDays("-"),
  datediff: fixed([DATE, DATE], INT, ([end, start]) => `${end} - ${start}`),
  date_trunc: {
    arity: [2, 2],
    bind([format, time]) {
      const unit = TRUNCATION_UNITS.get(String(constantOf(coerce(format, STRING))).toLowerCase());
      return {
        args: [format, coerce(time, TIMESTAMP)],
        type: TIMESTAMP,
        // Spark answers an unknown unit with null.
        sql: ([, x]) => (unit ? `date_trunc('${unit}', ${x})` : as("NULL", TIMESTAMP)),
        nullable: true,
      };
    },
  },
};
