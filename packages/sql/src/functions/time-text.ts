// Times to and from text, by Spark's patterns.
import type { Zone } from "@tsfile-js/core/internal/time";
import type { Typed } from "../plan/resolved.js";
import { BIGINT, DATE, isInstant, type SqlType, STRING, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, literal, Mismatch, option } from "./coercion.js";
import {
  type Binding,
  type Definition,
  type Definitions,
  identity,
  synonyms,
  textOf,
  withDefaults,
} from "./definition.js";
import { fromStoredTime } from "./stored-times.js";
import * as instants from "../types/instants.js";

const USUAL = literal(STRING, "yyyy-MM-dd HH:mm:ss");

const READABLE = "yyyy M MM MMM MMMM d dd H HH h hh m mm s ss SSS SSSSSS a".split(" ");
const WRITABLE = [...READABLE, "yy", "D", "DDD", "E", "EEE", "EEEE"];

/** A run of letters that stands for a field, such as `MM`, or text that stands for itself. */
interface PatternPart {
  readonly text: string;
  readonly isField: boolean;
}

export function splitTimePattern(pattern: string): PatternPart[] {
  return Array.from(pattern.matchAll(/'(?:[^']|'')*'|([a-zA-Z])\1*|[^]/g), ([token]) => ({
    text: token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") || "'" : token,
    isField: /^[a-zA-Z[\]{}#]/.test(token),
  }));
}

function checkedPattern(given: Typed, use: "reading" | "writing"): Typed {
  const pattern = textOf(given);
  const fields = splitTimePattern(pattern ?? "").flatMap(({ text, isField }) =>
    isField ? [text] : [],
  );
  const unknown = fields.find(
    (field) => !(use === "reading" ? READABLE : WRITABLE).includes(field),
  );
  if (unknown) throw new Mismatch(`${unknown} in a pattern for ${use} times`, "UNSUPPORTED");
  if (use === "reading" && !fields.includes("yyyy")) {
    throw new Mismatch("a pattern without yyyy", "UNSUPPORTED");
  }
  return option(STRING, pattern ?? null);
}

function formatter(from: SqlType): Definition {
  return {
    arity: [2, 2],
    bind: ([time, pattern]) => ({
      args: [coerce(time, from), checkedPattern(pattern, "writing")],
      type: STRING,
    }),
  };
}

function bindParse([value, given]: readonly Typed[], type: SqlType): Binding {
  const pattern = checkedPattern(given, "reading");
  return { args: [coerce(value, STRING), pattern], type, nullable: true };
}

function parser(type: SqlType, safe: boolean): Definition {
  return {
    arity: [1, 2],
    bind: (given) =>
      given.length > 1 && !isInstant(given[0].type)
        ? bindParse(given, type)
        : { ...identity(cast(given[0], type, safe)), nullable: true },
  };
}

const toSeconds: Definition = {
  arity: [2, 2],
  bind(given, { zone }) {
    // With a pattern of its own, a number is read as text.
    const time = given[1] === USUAL ? fromStoredTime(given[0]) : given[0];
    if (isInstant(time.type)) {
      // Unlike unix_seconds, it rounds towards zero.
      return {
        args: [coerce(time, TIMESTAMP)],
        type: BIGINT,
        fold: ([x]) => (x as bigint) / 1_000_000n,
      };
    }
    return {
      ...bindParse(given, BIGINT),
      fold: ([text, pattern]) =>
        pattern === USUAL.value ? usualSeconds(String(text), zone) : undefined,
    };
  },
};

function usualSeconds(text: string, zone: Zone): bigint | undefined {
  const read = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(text) ? instants.microsOf(text) : undefined;
  return read && instants.fromLocal(read.value, zone) / 1_000_000n;
}

export const TIME_TEXT: Definitions = {
  date_format: formatter(TIMESTAMP),
  from_unixtime: withDefaults(formatter(BIGINT), [USUAL]),
  to_timestamp: parser(TIMESTAMP, false),
  try_to_timestamp: parser(TIMESTAMP, true),
  to_date: parser(DATE, false),
  ...synonyms(["unix_timestamp", "to_unix_timestamp"], withDefaults(toSeconds, [USUAL])),
};
