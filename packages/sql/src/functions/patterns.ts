// LIKE, and the functions that take a regular expression.
import type { Translation, Typed } from "../plan/resolved.js";
import { arrayOf, BOOLEAN, INT, STRING } from "../types/sql-types.js";
import { coerce, literal, Mismatch } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  textOf,
  withDefaults,
} from "./definition.js";
import { LINE_BREAK, RARE_BREAKS, type Regex, translateRegex } from "./java-regex.js";
import { as, each, raise, when } from "./sql-text.js";
import { text } from "./text.js";

/** DuckDB can name no later one. */
const LAST_GROUP = 9;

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

/** The text, RE2's pattern, and that pattern taking a last line break. */
function searchOf(value: Typed, pattern: Typed): { regex: Regex; args: Typed[] } {
  const given = textOf(pattern);
  const regex = translateRegex(given ?? "()");
  const sources = [given === undefined ? null : regex.source, regex.takingBreak?.source ?? ""];
  return { regex, args: [text(value), ...sources.map((source) => literal(STRING, source))] };
}

/** Fails for the texts in which Java's `^` or `$` would match at another place than RE2's. */
function unlessAnchorsDiffer(regex: Regex, args: readonly string[], result: string): string {
  const [x, source, takingBreak] = args;
  const tests: string[] = [];
  if (regex.hasEnd) {
    const group = regex.takingBreak?.group ?? Infinity;
    const taken = `array_to_string(regexp_extract_all(${x}, ${takingBreak}, ${group}), '')`;
    const isUsed = group <= LAST_GROUP ? `${taken} <> ''` : "true";
    tests.push(when(`regexp_matches(${x}, '${LINE_BREAK}$')`, isUsed, "false"));
  }
  if (regex.hasLineAnchor) {
    tests.push(`regexp_matches(${x}, '[${RARE_BREAKS}]')`);
    // In Java no line starts at the very end.
    tests.push(`regexp_matches(${x}, '(^|\\n)$') AND regexp_matches('', ${source})`);
  }
  if (tests.length === 0) return result;
  const failure = raise(
    "UNSUPPORTED",
    "^ and $ cannot be matched as in Spark at the line breaks of this text. Trim it, or use \\A and \\z: ",
    x,
  );
  return when(tests.join(" OR "), failure, result);
}

/** DuckDB passes over some empty matches that Java finds. `count` is how many matches it used. */
function unlessMatchesDiffer(
  [x, source]: readonly string[],
  count: string,
  result: string,
): string {
  const differs = `${count} <> len(regexp_extract_all(${x}, ${source}))`;
  const failure = raise(
    "UNSUPPORTED",
    "A pattern that can match nothing cannot be applied as in Spark. Use + for * with this text: ",
    x,
  );
  return when(when(`regexp_matches('', ${source})`, differs, "false"), failure, result);
}

function extractor(name: string, type: Binding["type"]): Definition {
  const definition: Definition = {
    arity: [3, 3],
    bind([value, pattern, group]) {
      const index = Number(constantOf(coerce(group, INT)) ?? -1);
      const { regex, args } = searchOf(value, pattern);
      if (index < 0 || index > regex.groups) {
        throw new Mismatch(`the pattern has no group ${index}`);
      }
      const sql: Translation = (texts) => {
        const found = `${name}(${texts[0]}, ${texts[1]}, ${index})`;
        const result =
          type.name === "array" ? each(found, (part) => `coalesce(${part}, '')`) : found;
        return unlessAnchorsDiffer(regex, texts, result);
      };
      return { args: [...args, literal(INT, BigInt(index))], type, sql };
    },
  };
  return withDefaults(name, definition, [literal(INT, 1n)]);
}

/** Java writes a group as `$1`, and RE2 as `\1`. */
function bindReplace([value, pattern, replacement]: readonly Typed[]): Binding {
  const given = textOf(replacement);
  const { regex, args } = searchOf(value, pattern);
  const { groups } = regex;
  const rewritten = given?.replace(/\\([^]?)|\$(\d?)/g, (all, escaped?: string, group?: string) => {
    if (escaped) return escaped === "\\" ? all : escaped;
    if (group && Number(group) <= groups && groups <= LAST_GROUP) return `\\${group}`;
    throw new Mismatch(`${all} in the replacement names no group`);
  });
  const addsText = !/^(\$\d)*$/.test(given ?? "");
  const sql: Translation = (texts) => {
    const [x, source, , substitute] = texts;
    const replaced = (by: string): string => `regexp_replace(${x}, ${source}, ${by}, 'g')`;
    const count = `length(${replaced("'#'")}) - length(${replaced("''")})`;
    const result =
      addsText && regex.mayBeEmpty
        ? unlessMatchesDiffer(texts, count, replaced(substitute))
        : replaced(substitute);
    return unlessAnchorsDiffer(regex, texts, result);
  };
  return { args: [...args, literal(STRING, rewritten ?? null)], type: STRING, sql };
}

function bindSplit([value, pattern, ...limit]: readonly Typed[]): Binding {
  if (limit.length > 0) throw new Mismatch("a limit", "UNSUPPORTED");
  const { regex, args } = searchOf(value, pattern);
  const sql: Translation = (texts) => {
    const [x, source] = texts;
    if (regex.source === "") return `string_split(${x}, '')`;
    const parts = when(`${source} IS NOT NULL`, `string_split_regex(${x}, ${source})`);
    // An empty match at the start makes no part.
    const startsEmpty = as(`regexp_replace(${x}, ${source}, '#') = '#' || ${x}`, INT);
    const count = `len(${parts}) - 1 + ${startsEmpty}`;
    const result = regex.mayBeEmpty ? unlessMatchesDiffer(texts, count, parts) : parts;
    return unlessAnchorsDiffer(regex, texts, result);
  };
  return { args, type: arrayOf(STRING), sql };
}

function regexTest(shown: string): Definition {
  return {
    arity: [2, 2],
    label: (args) => `${shown}(${args.join(", ")})`,
    bind([value, pattern]) {
      const { regex, args } = searchOf(value, pattern);
      const sql: Translation = (texts) => {
        const [x, source] = texts;
        const whole = `regexp_matches(${x}, ${source})`;
        if (!regex.takingBreak || regex.hasLineAnchor) {
          return unlessAnchorsDiffer(regex, texts, whole);
        }
        const trimmed = `regexp_replace(${x}, '${LINE_BREAK}$', '')`;
        return `${whole} OR regexp_matches(${trimmed}, ${source})`;
      };
      return { args, type: BOOLEAN, sql };
    },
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
