import { Zone } from "@tsfile-js/core/internal/time";
import { CALENDAR_UNITS } from "../../../functions/time.js";
import { optionOf, textOptionOf } from "../../../plan/resolved.js";
import { BIGINT, TIMESTAMP } from "../../../types/sql-types.js";
import {
  as,
  each,
  floorDivision,
  fromLocal,
  pack,
  raise,
  shiftedSql,
  toLocal,
  when,
} from "../sql-text.js";
import { calling, type Spelling, type Spellings } from "./spelling.js";

const clockPart: Spelling = ([x], { op }) => `${op}(${toLocal(x)})`;

const truncation: Spelling = ([x], { type, args }) => {
  // The analysis has taken the unit from a list of its own, so it is safe to write.
  const unit = textOptionOf(args[1]);
  if (unit === null) return "NULL";
  if (type.name === "date") return `date_trunc('${unit}', ${x})`;
  const start = as(`date_trunc('${unit}', ${toLocal(x)})`, TIMESTAMP);
  // Within a day the offset stays, also in the hour that the clocks repeat.
  return CALENDAR_UNITS.includes(unit) || unit === "day"
    ? fromLocal(start)
    : `${x} - to_microseconds(epoch_us(${toLocal(x)}) - epoch_us(${start}))`;
};

function zoneShift(direction: "to" | "from"): Spelling {
  return ([x, name], { args }) =>
    `${shiftedSql(direction, new Zone(String(optionOf(args[1]))), name)}${x})`;
}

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

/** The window that holds a time, or an array of them if they overlap. */
const timeWindow: Spelling = ([x], { type, args }) => {
  const [length, slide, origin] = args.slice(1).map((arg) => String(optionOf(arg)));
  const lastStart = `(epoch_us(${x}) - ((epoch_us(${x}) - (${origin})) % ${slide} + ${slide}) % ${slide})`;
  const from = (start: string): string =>
    pack([start, `${start} + ${length}`].map((micros) => `make_timestamp(${micros})`));
  if (type.name !== "array") return from(lastStart);
  return each(`range(${lastStart}, epoch_us(${x}) - ${length}, -${slide})`, from);
};

export const TIME_SQL: Spellings = {
  dayofweek: ([x]) => `dayofweek(${x}) + 1`,
  weekday: ([x]) => `isodow(${x}) - 1`,
  hour: clockPart,
  minute: clockPart,
  second: clockPart,
  "second with fraction": ([x]) => `microsecond(${toLocal(x)}) * 0.000001`,
  timestamp_seconds: ([x]) => `make_timestamp(${x} * 1000000)`,
  timestamp_millis: ([x]) => `make_timestamp(${x} * 1000)`,
  timestamp_micros: calling("make_timestamp"),
  unix_seconds: ([x]) => floorDivision(`epoch_us(${x})`, 1_000_000),
  unix_millis: ([x]) => floorDivision(`epoch_us(${x})`, 1_000),
  unix_micros: calling("epoch_us"),
  unix_date: ([x]) => `${x} - DATE '1970-01-01'`,
  date_from_unix_date: ([x]) => `DATE '1970-01-01' + ${x}`,
  make_date: makeDate,
  make_timestamp: makeTimestamp,
  dayname: ([x]) => `strftime(${x}, '%a')`,
  monthname: ([x]) => `strftime(${x}, '%b')`,
  date_trunc: truncation,
  trunc: truncation,
  from_utc_timestamp: zoneShift("to"),
  to_utc_timestamp: zoneShift("from"),
  window: timeWindow,
};
