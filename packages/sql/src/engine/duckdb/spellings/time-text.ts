// Spark's patterns for times, in the terms of DuckDB's strftime and strptime.
import { splitTimePattern } from "../../../functions/time-text.js";
import { optionOf, textOptionOf } from "../../../plan/resolved.js";
import { DATE } from "../../../types/sql-types.js";
import { as, floorDivision, fromLocal, raise, toLocal, when } from "../sql-text.js";
import { escapeRegex } from "./re2.js";
import type { Spelling, Spellings, Writing } from "./spelling.js";

/** DuckDB's letters, and what the text must look like, since DuckDB is less strict than Spark. */
const LETTERS: Record<string, readonly [format: string, form?: string]> = {
  yyyy: ["%Y", "\\d{4}"],
  yy: ["%y"],
  M: ["%-m", "\\d\\d?"],
  MM: ["%m", "\\d\\d"],
  MMM: ["%b", "[A-Za-z]{3}"],
  MMMM: ["%B", "[A-Za-z]+"],
  d: ["%-d", "\\d\\d?"],
  dd: ["%d", "\\d\\d"],
  D: ["%-j"],
  DDD: ["%j"],
  E: ["%a"],
  EEE: ["%a"],
  EEEE: ["%A"],
  H: ["%-H", "\\d\\d?"],
  HH: ["%H", "\\d\\d"],
  h: ["%-I", "\\d\\d?"],
  hh: ["%I", "\\d\\d"],
  m: ["%-M", "\\d\\d?"],
  mm: ["%M", "\\d\\d"],
  s: ["%-S", "\\d\\d?"],
  ss: ["%S", "\\d\\d"],
  SSS: ["%g", "\\d{1,3}"],
  SSSSSS: ["%f", "\\d{1,6}"],
  a: ["%p", "[AaPp][Mm]"],
};

function translatePattern(pattern: string): Record<"format" | "form", string> {
  const result = { format: "", form: "" };
  for (const { text, isField } of splitTimePattern(pattern)) {
    const [format, form = ""] = isField
      ? LETTERS[text]
      : [text.replaceAll("%", "%%"), escapeRegex(text)];
    result.format += format;
    result.form += form;
  }
  return result;
}

function formatted(time: string, { args, quote }: Writing): string {
  const pattern = textOptionOf(args[1]);
  return `strftime(${toLocal(time)}, ${quote(pattern && translatePattern(pattern).format)})`;
}

/** Gives the time as the clocks show it. */
function parsed(x: string, { op, args, quote }: Writing): string {
  const { format, form } = translatePattern(String(optionOf(args[1])));
  const read = when(
    `regexp_full_match(${x}, ${quote(form)})`,
    `try_strptime(${x}, ${quote(format)})`,
  );
  if (op === "try_to_timestamp") return read;
  const failure = raise("CANNOT_PARSE_TIMESTAMP", "This text does not fit the pattern: ", x);
  return `coalesce(${read}, ${when(`${x} IS NOT NULL`, failure)})`;
}

const toTimestamp: Spelling = ([x], operation) => fromLocal(parsed(x, operation));

export const TIME_TEXT_SQL: Spellings = {
  date_format: ([x], operation) => formatted(x, operation),
  from_unixtime: ([x], operation) => formatted(`make_timestamp(${x} * 1000000)`, operation),
  to_timestamp: toTimestamp,
  try_to_timestamp: toTimestamp,
  to_date: ([x], operation) => as(parsed(x, operation), DATE),
  unix_timestamp: (sql, operation) =>
    sql.length > 1
      ? floorDivision(`epoch_us(${toTimestamp(sql, operation)})`, 1_000_000)
      : `epoch_us(${sql[0]}) // 1000000`,
};
