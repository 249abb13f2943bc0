import { TIME_UNITS } from "../../../functions/time-arithmetic.js";
import { optionOf } from "../../../plan/resolved.js";
import { MICROS_PER_DAY } from "../../../types/instants.js";
import { INT } from "../../../types/sql-types.js";
import { as, fromLocal, toLocal, when } from "../sql-text.js";
import { infixed, type Spelling, type Spellings } from "./spelling.js";

/** `+` or `-` whose first argument is a date or a timestamp. */
export const timeArithmetic: Spelling = ([x, y], { op, type, args }) => {
  const isDate = type.name === "date";
  switch (args[1].type.name) {
    case "timestamp":
      return `epoch_us(${toLocal(x)}) - epoch_us(${toLocal(y)})`;
    case "year-month interval":
      return isDate
        ? `${x} ${op} to_months(${y})`
        : fromLocal(`${toLocal(x)} ${op} to_months(${y})`);
    case "day-time interval":
      if (isDate) return `${x} ${op} ${as(`${y} // ${MICROS_PER_DAY}`, INT)}`;
      return later(x, op === "+" ? y : `(-${y})`);
    default:
      return `${x} ${op} ${y}`;
  }
};

/**
 * Whole days move the calendar, and the rest moves the instant. Of a clock time that comes twice,
 * it takes the one with the offset that it started from.
 */
export function later(time: string, micros: string): string {
  const rest = `(${micros} % ${MICROS_PER_DAY})`;
  const days = `to_microseconds(${micros} - ${rest})`;
  const [plain, local] = [`${time} + ${days}`, `${toLocal(time)} + ${days}`];
  const keepsOffset = `${micros} = ${rest} OR ${toLocal(plain)} = ${local}`;
  return `${when(keepsOffset, plain, fromLocal(local))} + to_microseconds(${rest})`;
}

const addition: Spelling = ([, count, x], { args }) => {
  const { months, micros = 0 } = TIME_UNITS.get(String(optionOf(args[0]))) ?? {};
  if (!months) return later(x, `(${count} * ${micros})`);
  return fromLocal(`${toLocal(x)} + to_months(${as(`${count} * ${months}`, INT)})`);
};

/** Counts the whole units between two readings of the clock. */
const difference: Spelling = ([, ...times], { args }) => {
  const { months, micros = 0 } = TIME_UNITS.get(String(optionOf(args[0]))) ?? {};
  const [from, to] = times.map(toLocal);
  if (!months) return `(epoch_us(${to}) - epoch_us(${from})) // ${micros}`;
  // Counted in months of 32 days, a month is over when its day and time have come round.
  const place = (x: string): string =>
    `(${monthOf(x)} * 32 * ${MICROS_PER_DAY} + epoch_us(${x}) - epoch_us(date_trunc('month', ${x})))`;
  return `(${place(to)} - ${place(from)}) // (${months} * 32 * ${MICROS_PER_DAY})`;
};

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

export const TIME_ARITHMETIC_SQL: Spellings = {
  date_add: infixed("+"),
  date_sub: infixed("-"),
  datediff: infixed("-"),
  add_months: ([x, months]) => `${x} + to_months(${months})`,
  months_between: monthsBetween,
  timestampadd: addition,
  timestampdiff: difference,
};
