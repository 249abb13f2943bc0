// LIKE, and Java's regular expressions as far as DuckDB's RE2 reads them alike.
import { coerce, literal, Mismatch } from "../analysis/coercion.js";
import type { Translation, Typed } from "../analysis/resolved.js";
import { arrayOf, BOOLEAN, INT, STRING } from "../plan/types.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  textOf,
  withDefaults,
} from "./definition.js";
import { each, when } from "./sql-text.js";
import { text } from "./text.js";

/** Looking around, back references, possessive and atomic forms, and Java's own classes. */
const ONLY_JAVA = /\(\?<?[=!]|\(\?>|[*+?}]\+|&&|\\[1-9hHRvVXZGku]|\\p\{[A-Z][a-z]{2}/;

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
    args: [coerce(given[0], STRING), literal(STRING, pattern === null ? null : result)],
    type: BOOLEAN,
    sql: ([a, b]) => `${a} LIKE ${b} ESCAPE '\\'`,
  };
}

function regexOf(value: Typed): Typed {
  const found = ONLY_JAVA.exec(textOf(value)?.replace(/\\[^\w]/g, "_") ?? "");
  if (found) throw new Mismatch(`${found[0]} in a regular expression`, "UNSUPPORTED");
  return coerce(value, STRING);
}

function countGroups(pattern: string): number {
  const bare = pattern.replace(/\\.|\[(?:\\.|[^\]])*\]/g, "");
  return bare.match(/\((?!\?[^<])/g)?.length ?? 0;
}

function extractor(name: string, type: Binding["type"]): Definition {
  const definition: Definition = {
    arity: [3, 3],
    bind([value, pattern, group]) {
      const index = Number(constantOf(coerce(group, INT)) ?? -1);
      const groups = countGroups(textOf(pattern) ?? "()");
      if (index < 0 || index > groups) throw new Mismatch(`the pattern has no group ${index}`);
      const sql: Translation = ([x, regex]) => {
        const found = `${name}(${x}, ${regex}, ${index})`;
        return type.name === "array" ? each(found, (part) => `coalesce(${part}, '')`) : found;
      };
      return { args: [text(value), regexOf(pattern)], type, sql };
    },
  };
  return withDefaults(name, definition, [literal(INT, 1n)]);
}

/** Java writes a group as `$1`, and RE2 as `\1`. */
function bindReplace([value, pattern, replacement]: readonly Typed[]): Binding {
  const given = textOf(replacement);
  const groups = countGroups(textOf(pattern) ?? "");
  const rewritten = given?.replace(/\\([^]?)|\$(\d?)/g, (all, escaped?: string, group?: string) => {
    if (escaped) return escaped === "\\" ? all : escaped;
    if (group && Number(group) <= groups && groups < 10) return `\\${group}`;
    throw new Mismatch(`${all} in the replacement names no group`);
  });
  return {
    args: [text(value), regexOf(pattern), literal(STRING, rewritten ?? null)],
    type: STRING,
    sql: (args) => `regexp_replace(${args.join(", ")}, 'g')`,
  };
}

function bindSplit([value, pattern, ...limit]: readonly Typed[]): Binding {
  if (limit.length > 0) throw new Mismatch("a limit", "UNSUPPORTED");
  const isEmpty = textOf(pattern) === "";
  const sql: Translation = ([x, regex]) =>
    isEmpty
      ? `string_split(${x}, '')`
      : when(`${regex} IS NOT NULL`, `string_split_regex(${x}, ${regex})`);
  return { args: [text(value), regexOf(pattern)], type: arrayOf(STRING), sql };
}

function regexTest(shown: string): Definition {
  return {
    arity: [2, 2],
    label: (args) => `${shown}(${args.join(", ")})`,
    bind: ([value, pattern]) => ({
      args: [text(value), regexOf(pattern)],
      type: BOOLEAN,
      sql: ([x, regex]) => `regexp_matches(${x}, ${regex})`,
    }),
  };
}

export const PATTERNS: Definitions = {
  like: {
    arity: [2, 3],
    label: ([a, b, escape = ""]) => `${a} LIKE ${b}${escape && ` ESCAPE '${escape}'`}`,
    bind: bindLike,
  },
  ilike: {
    arity: [2, 3],
    label: ([a, b]) => `ilike(${a}, ${b})`,
    bind: (args) => ({
      ...bindLike(args),
      sql: ([a, b]) => `lower(${a}) LIKE lower(${b}) ESCAPE '\\'`,
    }),
  },
  rlike: regexTest("RLIKE"),
  regexp_like: regexTest("REGEXP_LIKE"),
  regexp_extract: extractor("regexp_extract", STRING),
  regexp_extract_all: extractor("regexp_extract_all", arrayOf(STRING)),
  regexp_replace: {
    arity: [3, 3],
    label: (args) => `regexp_replace(${args.join(", ")}, 1)`,
    bind: bindReplace,
  },
  split: {
    arity: [2, 3],
    label: ([x, pattern, limit = "-1"]) => `split(${x}, ${pattern}, ${limit})`,
    bind: bindSplit,
  },
};
