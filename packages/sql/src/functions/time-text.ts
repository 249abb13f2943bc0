// Times to and from text, by Spark's patterns.
import type { Zone } from "@tsfile-js/core/internal/time";
import type { Translation, Typed } from "../plan/resolved.js";
import { BIGINT, DATE, isInstant, type SqlType, STRING, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, literal, Mismatch } from "./coercion.js";
import {
  type Binding,
  type Definition,
  type Definitions,
  textOf,
  withDefaults,
} from "./definition.js";
import { as, floorDivision, fromLocal, raise, toLocal, when } from "./sql-text.js";
import { bindToEpoch } from "./time.js";
import * as instants from "../types/instants.js";

const USUAL = literal(STRING, "yyyy-MM-dd HH:mm:ss");

/** DuckDB's letters, and what the text must look like, since DuckDB is less strict than Spark. */
const LETTERS: Partial<Record<string, readonly [format: string, form?: string]>> = {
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

function translate(pattern: string, isForReading: boolean): Record<"format" | "form", string> {
  const result = { format: "", form: "" };
  for (const [token] of pattern.matchAll(/'(?:[^']|'')*'|([a-zA-Z])\1*|[^]/g)) {
    const plain = token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") || "'" : token;
    const isLetter = /^[a-zA-Z[\]{}#]/.test(token);
    const [format, form] = isLetter
      ? (LETTERS[token] ?? [])
      : [plain.replaceAll("%", "%%"), plain.replace(/[!-/:-@[-`{-~]/g, "\\$&")];
    if (format === undefined || (isForReading && form === undefined)) {
      throw new Mismatch(
        `${token} in a pattern for ${isForReading ? "reading" : "writing"} times`,
        "UNSUPPORTED",
      );
    }
    result.format += format;
    result.form += form ?? "";
  }
  if (isForReading && !result.format.includes("%Y"))
    throw new Mismatch("a pattern without yyyy", "UNSUPPORTED");
  return result;
}

function bindFormat(time: Typed, pattern: Typed, toTime = (x: string): string => x): Binding {
  const text = textOf(pattern);
  const format = literal(STRING, text === undefined ? null : translate(text, false).format);
  const sql: Translation = ([x, how]) => `strftime(${toLocal(toTime(x))}, ${how})`;
  return { args: [time, format], type: STRING, sql };
}

/** `finish` takes what the clocks show. */
function bindParse(
  given: readonly Typed[],
  type: SqlType,
  finish: (local: string) => string,
  safe = false,
): Binding {
  const { format, form } = translate(textOf(given[1]) ?? "", true);
  const sql: Translation = ([x, how, shape]) => {
    const read = when(`regexp_full_match(${x}, ${shape})`, `try_strptime(${x}, ${how})`);
    const failure = raise("CANNOT_PARSE_TIMESTAMP", "This text does not fit the pattern: ", x);
    return finish(safe ? read : `coalesce(${read}, ${when(`${x} IS NOT NULL`, failure)})`);
  };
  const args = [coerce(given[0], STRING), literal(STRING, format), literal(STRING, form)];
  return { args, type, sql, nullable: true };
}

function parser(type: SqlType, safe: boolean): Definition {
  return {
    arity: [1, 2],
    bind(given) {
      if (given.length > 1 && !isInstant(given[0].type)) {
        return bindParse(given, type, type === DATE ? (x) => as(x, DATE) : fromLocal, safe);
      }
      const args = [cast(given[0], type, safe)];
      return { args, type, sql: ([x]) => x, fold: ([x]) => x, nullable: true };
    },
  };
}

function secondsOf(name: string): Definition {
  const definition: Definition = {
    arity: [2, 2],
    bind(given, _, { zone }) {
      if (isInstant(given[0].type)) {
        // Unlike unix_seconds, it rounds towards zero.
        const sql: Binding["sql"] = ([x]) => `epoch_us(${x}) // 1000000`;
        return { ...bindToEpoch(given[0], 1), sql, fold: ([x]) => (x as bigint) / 1_000_000n };
      }
      const finish = (x: string): string => floorDivision(`epoch_us(${fromLocal(x)})`, 1_000_000);
      const binding = bindParse(given, BIGINT, finish);
      const isUsual = textOf(given[1]) === USUAL.value;
      return {
        ...binding,
        fold: ([text]) => (isUsual ? usualSeconds(String(text), zone) : undefined),
      };
    },
  };
  return withDefaults(name, definition, [USUAL]);
}

function usualSeconds(text: string, zone: Zone): bigint | undefined {
  const read = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(text) ? instants.microsOf(text) : undefined;
  return read && instants.fromLocal(read.value, zone) / 1_000_000n;
}

const fromUnixTime: Definition = {
  arity: [2, 2],
  bind: ([seconds, pattern]) =>
    bindFormat(coerce(seconds, BIGINT), pattern, (x) => `make_timestamp(${x} * 1000000)`),
};

export const TIME_TEXT: Definitions = {
  date_format: {
    arity: [2, 2],
    bind: ([time, pattern]) => bindFormat(coerce(time, TIMESTAMP), pattern),
  },
  from_unixtime: withDefaults("from_unixtime", fromUnixTime, [USUAL]),
  to_timestamp: parser(TIMESTAMP, false),
  try_to_timestamp: parser(TIMESTAMP, true),
  to_date: parser(DATE, false),
  unix_timestamp: secondsOf("unix_timestamp"),
  to_unix_timestamp: secondsOf("to_unix_timestamp"),
};
