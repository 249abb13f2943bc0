import type { Translation, Typed } from "../plan/resolved.js";
import { MICROS_PER_DAY } from "../types/instants.js";
import { BIGINT, DATE, DOUBLE, INT, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, Mismatch, wrongType } from "./coercion.js";
import { type Binding, type Definition, type Definitions, fixed, textOf } from "./definition.js";
import { as, fromLocal, toLocal, when } from "./sql-text.js";
import * as types from "../types/sql-types.js";

const MONTHS_PER: Partial<Record<string, number>> = { year: 12, quarter: 3, month: 1 };

const MICROS_PER: Partial<Record<string, number>> = {
  week: 604_800e6,
  day: 86_400e6,
  hour: 3600e6,
  minute: 60e6,
  second: 1e6,
  millisecond: 1e3,
  microsecond: 1,
};

/** `+` and `-` where a date, a timestamp or an interval takes part. */
export function bindTimeArithmetic(
  symbol: "+" | "-",
  given: readonly Typed[],
): Binding | undefined {
  if (!given.some(({ type }) => types.isInstant(type) || types.isInterval(type))) return undefined;
  const swapped = symbol === "+" && types.isInstant(given[1].type);
  const [a, b] = swapped ? [given[1], given[0]] : given;
  const plain: Translation = ([x, y]) => `${x} ${symbol} ${y}`;

  if (types.isInterval(a.type) && types.sameType(a.type, b.type)) {
    const isExact = [a, b].some(({ type }) => "unit" in type && type.unit === "second");
    return {
      args: [a, b],
      type: isExact
        ? { name: "day-time interval", unit: "second" }
        : ({ name: a.type.name } as types.SqlType),
      sql: plain,
    };
  }
  if (types.isInstant(a.type) && types.isInterval(b.type)) return bindShift(symbol, a, b);
  if (symbol === "-" && types.isInstant(a.type) && types.isInstant(b.type)) {
    const unit = a.type.name === "date" && b.type.name === "date" ? "day" : "second";
    const sql: Translation = ([x, y]) => `epoch_us(${toLocal(x)}) - epoch_us(${toLocal(y)})`;
    return {
      args: [a, b].map((arg) => cast(arg, TIMESTAMP)),
      type: { name: "day-time interval", unit },
      sql,
    };
  }
  if (a.type.name === "date" && types.isIntegral(b.type) && b.type.name !== "bigint") {
    return { args: [a, cast(b, INT)], type: DATE, sql: plain };
  }
  const both = `${types.typeText(given[0].type)} ${symbol} ${types.typeText(given[1].type)}`;
  throw new Mismatch(both, "UNSUPPORTED");
}

function bindShift(symbol: "+" | "-", time: Typed, interval: Typed): Binding {
  const isDate = time.type.name === "date";
  if (interval.type.name === "year-month interval") {
    const shift = (x: string, months: string): string => `${x} ${symbol} to_months(${months})`;
    const sql: Translation = ([x, y]) => (isDate ? shift(x, y) : fromLocal(shift(toLocal(x), y)));
    return { args: [time, interval], type: time.type, sql };
  }
  // A date stays a date only if the interval was written in days.
  if (isDate && interval.kind !== "literal") {
    throw new Mismatch("a computed interval with a DATE", "UNSUPPORTED");
  }
  if (isDate && interval.name.endsWith("' DAY")) {
    const sql: Translation = ([x, y]) => `${x} ${symbol} ${as(`${y} // ${MICROS_PER_DAY}`, INT)}`;
    return { args: [time, interval], type: DATE, sql };
  }
  return {
    args: [cast(time, TIMESTAMP), interval],
    type: TIMESTAMP,
    sql: ([x, y]) => later(x, symbol === "+" ? y : `(-${y})`),
    fold([x, y]) {
      const span = (symbol === "+" ? 1n : -1n) * (y as bigint);
      return span / MICROS_PER_DAY === 0n ? (x as bigint) + span : undefined;
    },
  };
}

/** Whole days move the calendar, and the rest moves the instant. */
function later(time: string, micros: string): string {
  const rest = `(${micros} % ${MICROS_PER_DAY})`;
  const moved = fromLocal(`${toLocal(time)} + to_microseconds(${micros} - ${rest})`);
  return `${when(`${micros} = ${rest}`, time, moved)} + to_microseconds(${rest})`;
}

/** An interval times a whole number. */
export function bindScaledInterval(given: readonly Typed[]): Binding | undefined {
  const interval = given.find(({ type }) => type.name === "day-time interval");
  const factor = given.find(({ type }) => types.isIntegral(type));
  if (!interval || !factor) return undefined;
  const type = { name: "day-time interval", unit: "second" } as const;
  return { args: [interval, factor], type, sql: ([x, y]) => `${x} * ${y}` };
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

function unitOf(value: Typed): { months: number; micros: number } {
  const name = textOf(value)?.toLowerCase() ?? "";
  const [months = 0, micros = 0] = [MONTHS_PER[name], MICROS_PER[name]];
  if (months + micros > 0) return { months, micros };
  throw new Mismatch(`the unit ${value.name}`, "UNSUPPORTED");
}

function bindAdd([unit, count, time]: readonly Typed[]): Binding {
  const { months, micros } = unitOf(unit);
  const sql: Translation = ([n, x]) =>
    months > 0
      ? fromLocal(`${toLocal(x)} + to_months(${as(`${n} * ${months}`, INT)})`)
      : later(x, `(${n} * ${micros})`);
  return { args: [coerce(count, BIGINT), coerce(time, TIMESTAMP), unit], type: TIMESTAMP, sql };
}

/** Whole units between two readings of the clock. */
function bindDifference([unit, ...times]: readonly Typed[]): Binding {
  const { months, micros } = unitOf(unit);
  const sql: Translation = (args) => {
    const [from, to] = args.slice(0, 2).map(toLocal);
    if (micros > 0) return `(epoch_us(${to}) - epoch_us(${from})) // ${micros}`;
    // Counted in months of 32 days, a month is over when its day and time have come round.
    const place = (x: string): string =>
      `(${monthOf(x)} * 32 * ${MICROS_PER_DAY} + epoch_us(${x}) - epoch_us(date_trunc('month', ${x})))`;
    return `(${place(to)} - ${place(from)}) // (${months} * 32 * ${MICROS_PER_DAY})`;
  };
  return { args: [...times.map((time) => coerce(time, TIMESTAMP)), unit], type: BIGINT, sql };
}

function monthOf(time: string): string {
  return `(year(${time}) * 12 + month(${time}))`;
}

function monthsBetween(args: readonly string[]): string {
  const [end, start] = args.map(toLocal);
  const months = `(${monthOf(end)} - ${monthOf(start)})`;
  const isLastDay = (x: string): string => `day(${x}) = day(last_day(${x}))`;
  const secondOf = (x: string): string =>
    `((epoch_us(${x}) - epoch_us(date_trunc('month', ${x}))) // 1000000)`;
  const exact = `${months} + (${secondOf(end)} - ${secondOf(start)}) / ${31 * 86_400}`;
  return when(
    `day(${end}) = day(${start}) OR ${isLastDay(end)} AND ${isLastDay(start)}`,
    months,
    `floor((${exact}) * 1e8 + 0.5) / 1e8`,
  );
}

const dayCount = fixed([DATE, DATE], INT, ([end, start]) => `${end} - ${start}`);

export const TIME_ARITHMETIC: Definitions = {
  date_add: shiftDays("+"),
  dateadd: { ...shiftDays("+"), label: (args) => `date_add(${args.join(", ")})` },
  date_sub: shiftDays("-"),
  datediff: dayCount,
  date_diff: dayCount,
  add_months: fixed([DATE, INT], DATE, ([x, months]) => `${x} + to_months(${months})`),
  months_between: {
    ...fixed([TIMESTAMP, TIMESTAMP], DOUBLE, monthsBetween),
    label: (args) => `months_between(${args.join(", ")}, true)`,
  },
  timestampadd: { arity: [3, 3], bind: bindAdd },
  timestampdiff: { arity: [3, 3], bind: bindDifference },
};
