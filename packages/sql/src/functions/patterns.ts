// LIKE, and the functions that take a regular expression.
import type { Typed } from "../plan/resolved.js";
import { arrayOf, BOOLEAN, INT, type SqlType, STRING } from "../types/sql-types.js";
import { coerce, literal, Mismatch, option } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  inCapitals,
  synonyms,
  textOf,
  withDefaults,
} from "./definition.js";
import { parseRegex, REPLACEMENT_ESCAPE } from "./java-regex.js";
import { text } from "./text.js";

/** The last group that a replacement can name, since only one digit is read after its `$`. */
export const LAST_GROUP = 9;

/** Rewrites the pattern so that its escape is a backslash, and checks it as Spark does. */
function bindLike(given: readonly Typed[]): Binding {
  const pattern = constantOf(text(given[1]));
  const escape = given.length > 2 ? constantOf(given[2]) : "\\";
  if (typeof escape !== "string" || escape.length !== 1) {
    throw new Mismatch("ESCAPE takes one character");
  }
  let result = "";
  let escaped = false;
  for (const char of typeof pattern === "string" ? pattern : "") {
    if (escaped && !["%", "_", escape].includes(char)) {
      throw new Mismatch(`the escape character cannot come before '${char}'`);
    }
    const starts: boolean = !escaped && char === escape;
    if (!starts) result += char === "\\" || (escaped && "%_".includes(char)) ? `\\${char}` : char;
    escaped = starts;
  }
  if (escaped) throw new Mismatch("the pattern cannot end with the escape character");
  return {
    args: [coerce(given[0], STRING), option(STRING, pattern === null ? null : result)],
    type: BOOLEAN,
  };
}

/** Checks a regular expression, and counts its groups. */
function searchOf(value: Typed, pattern: Typed): { groups: number; args: Typed[] } {
  const source = textOf(pattern);
  const groups = parseRegex(source ?? "()").filter((token) => token.text === "(").length;
  return { groups, args: [text(value), option(STRING, source ?? null)] };
}

function extractor(type: SqlType): Definition {
  const definition: Definition = {
    arity: [3, 3],
    bind([value, pattern, group]) {
      const index = Number(constantOf(coerce(group, INT)) ?? -1);
      const { groups, args } = searchOf(value, pattern);
      if (index < 0 || index > groups) throw new Mismatch(`the pattern has no group ${index}`);
      return { args: [...args, option(INT, BigInt(index))], type };
    },
  };
  return withDefaults(definition, [literal(INT, 1n)]);
}

function bindReplace([value, pattern, given]: readonly Typed[]): Binding {
  const replacement = textOf(given);
  const { groups, args } = searchOf(value, pattern);
  for (const [all, escaped, group] of replacement?.matchAll(REPLACEMENT_ESCAPE) ?? []) {
    const isGroup = group && Number(group) <= groups && groups <= LAST_GROUP;
    if (!escaped && !isGroup) throw new Mismatch(`${all} in the replacement names no group`);
  }
  return { args: [...args, option(STRING, replacement ?? null)], type: STRING };
}

const regexTest: Definition = {
  arity: [2, 2],
  bind: ([value, pattern]) => ({ args: searchOf(value, pattern).args, type: BOOLEAN }),
};

export const PATTERNS: Definitions = {
  like: {
    arity: [2, 3],
    label: ([a, b, escape = ""]) => `${a} LIKE ${b}${escape && ` ESCAPE '${escape}'`}`,
    bind: bindLike,
  },
  ilike: { arity: [2, 3], label: ([a, b]) => `ilike(${a}, ${b})`, bind: bindLike },
  ...synonyms(["rlike", "regexp_like"], inCapitals(regexTest)),
  regexp_extract: extractor(STRING),
  regexp_extract_all: extractor(arrayOf(STRING)),
  regexp_replace: {
    arity: [3, 3],
    label: (args) => `regexp_replace(${args.join(", ")}, 1)`,
    bind: bindReplace,
  },
  split: {
    arity: [2, 3],
    label: ([x, pattern, limit = "-1"]) => `split(${x}, ${pattern}, ${limit})`,
    bind([value, pattern, ...limit]) {
      if (limit.length > 0) throw new Mismatch("a limit", "UNSUPPORTED");
      return { args: searchOf(value, pattern).args, type: arrayOf(STRING) };
    },
  },
};
