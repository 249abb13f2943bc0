import type { Zone } from "@tsfile-js/core/internal/time";
import type { Typed } from "../plan/resolved.js";
import { later } from "../types/instants.js";
import { BIGINT, DATE, DOUBLE, INT, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, Mismatch, option, wrongType } from "./coercion.js";
import {
  type Binding,
  type Definition,
  type Definitions,
  fixed,
  shownAs,
  synonyms,
  textOf,
} from "./definition.js";
import { fromStoredTime } from "./stored-times.js";

import * as types from "../types/sql-types.js";

/** The units of `timestampadd` and `timestampdiff`. Each is a count of months or of microseconds. */
export const TIME_UNITS = new Map<string, { readonly months?: number; readonly micros?: number }>([
  ["year", { months: 12 }],
  ["quarter", { months: 3 }],
  ["month", { months: 1 }],
  ["week", { micros: 604_800e6 }],
  ["day", { micros: 86_400e6 }],
  ["hour", { micros: 3600e6 }],
  ["minute", { micros: 60e6 }],
  ["second", { micros: 1e6 }],
  ["millisecond", { micros: 1e3 }],
  ["microsecond", { micros: 1 }],
]);

/** `+` and `-` where a date, a timestamp or an interval takes part. The time is put first. */
export function bindTimeArithmetic(
  symbol: "+" | "-",
  args: readonly Typed[],
  zone: Zone,
): Binding | undefined {
  if (!args.some(({ type }) => types.isInstant(type) || types.isInterval(type))) return undefined;
  const given = args.map(fromStoredTime);
  const swapped = symbol === "+" && types.isInstant(given[1].type);
  const [a, b] = swapped ? [given[1], given[0]] : given;

  if (types.isInterval(a.type) && types.sameType(a.type, b.type)) {
    const isExact = [a, b].some(({ type }) => "unit" in type && type.unit === "second");
    return {
      args: [a, b],
      type: isExact
        ? { name: "day-time interval", unit: "second" }
        : ({ name: a.type.name } as types.SqlType),
    };
  }
  if (types.isInstant(a.type) && types.isInterval(b.type)) return bindShift(symbol, a, b, zone);
  if (symbol === "-" && types.isInstant(a.type) && types.isInstant(b.type)) {
    const unit = a.type.name === "date" && b.type.name === "date" ? "day" : "second";
    return {
      args: [a, b].map((arg) => cast(arg, TIMESTAMP)),
      type: { name: "day-time interval", unit },
    };
  }
  if (a.type.name === "date" && types.isIntegral(b.type) && b.type.name !== "bigint") {
    return { args: [a, cast(b, INT)], type: DATE };
  }
  const both = `${types.typeText(given[0].type)} ${symbol} ${types.typeText(given[1].type)}`;
  throw new Mismatch(both, "UNSUPPORTED");
}

function bindShift(symbol: "+" | "-", time: Typed, interval: Typed, zone: Zone): Binding {
  if (interval.type.name === "year-month interval")
    return { args: [time, interval], type: time.type };
  // A date stays a date only if the interval was written in days.
  const isDate = time.type.name === "date";
  if (isDate && interval.kind !== "literal") {
    throw new Mismatch("a computed interval with a DATE", "UNSUPPORTED");
  }
  if (isDate && interval.name.endsWith("' DAY")) return { args: [time, interval], type: DATE };
  return {
    args: [cast(time, TIMESTAMP), interval],
    type: TIMESTAMP,
    fold([x, y]) {
      const span = (symbol === "+" ? 1n : -1n) * (y as bigint);
      return later(x as bigint, span, zone);
    },
  };
}

/** An interval times a whole number. */
export function bindScaledInterval(given: readonly Typed[]): Binding | undefined {
  const interval = given.find(({ type }) => type.name === "day-time interval");
  const factor = given.find(({ type }) => types.isIntegral(type));
  if (!interval || !factor) return undefined;
  return { args: [interval, factor], type: { name: "day-time interval", unit: "second" } };
}

const shiftDays: Definition = {
  arity: [2, 2],
  bind([date, days]) {
    if (types.isNumeric(days.type) && ![8, 16, 32].includes(types.integerBits(days.type))) {
      throw wrongType(days, "INT");
    }
    return { args: [coerce(date, DATE), coerce(days, INT)], type: DATE };
  },
};

/** Takes a unit, and then arguments of these types. */
function inUnits(parameters: readonly types.SqlType[], type: types.SqlType): Definition {
  return {
    arity: [3, 3],
    bind([unit, ...given]) {
      const name = textOf(unit)?.toLowerCase() ?? "";
      if (!TIME_UNITS.has(name)) throw new Mismatch(`the unit ${unit.name}`, "UNSUPPORTED");
      const rest = given.map((arg, index) => coerce(arg, parameters[index]));
      return { args: [option(types.STRING, name), ...rest], type };
    },
  };
}

export const TIME_ARITHMETIC: Definitions = {
  ...synonyms(["date_add", "dateadd"], shownAs("date_add", shiftDays)),
  date_sub: shiftDays,
  ...synonyms(["datediff", "date_diff"], fixed([DATE, DATE], INT)),
  add_months: fixed([DATE, INT], DATE),
  months_between: {
    ...fixed([TIMESTAMP, TIMESTAMP], DOUBLE),
    label: (args) => `months_between(${args.join(", ")}, true)`,
  },
  timestampadd: inUnits([BIGINT, TIMESTAMP], TIMESTAMP),
  timestampdiff: inUnits([TIMESTAMP, TIMESTAMP], BIGINT),
};
