// LIKE, and the functions that take a regular expression.
import { REPLACEMENT_ESCAPE } from "../../../functions/java-regex.js";
import { LAST_GROUP } from "../../../functions/patterns.js";
import { optionOf, textOptionOf } from "../../../plan/resolved.js";
import { INT } from "../../../types/sql-types.js";
import { as, each, raise, when } from "../sql-text.js";
import { escapeRegex, LINE_BREAK, RARE_BREAKS, type Regex, translateRegex } from "./re2.js";
import type { Spelling, Spellings, Writing } from "./spelling.js";

const WILDCARDS: Partial<Record<string, string>> = { "%": ".*", _: "." };

/**
 * DuckDB's LIKE tries the rest of the pattern at each place for each `%`, and cannot be stopped
 * meanwhile. That is quick for one `%` and a last one. Other patterns go to RE2, which is linear.
 */
const like: Spelling = ([x, patternSql], { op, args, quote }) => {
  const folded = (sql: string): string => (op === "ilike" ? `lower(${sql})` : sql);
  const tokens: string[] = textOptionOf(args[1])?.match(/%+|\\?./gsu) ?? [];
  const retries = tokens.slice(0, -1).filter((token) => token.startsWith("%"));
  if (retries.length <= 1) return `${folded(x)} LIKE ${folded(patternSql)} ESCAPE '\\'`;
  const parts = tokens.map((token) => WILDCARDS[token[0]] ?? escapeRegex(token.replace(/^\\/, "")));
  return `regexp_matches(${folded(x)}, ${folded(quote(keptFromLike(`(?s)^${parts.join("")}$`)))})`;
};

/** Where `.` takes any character, DuckDB turns a plain pattern into a LIKE, unless it is a group. */
function keptFromLike(source: string): string {
  return /\(\?[im]*s/.test(source) ? `(${source})` : source;
}

/** A regular expression that is applied to the text `x`. `x` and `source` are SQL. */
interface Search {
  readonly x: string;
  readonly source: string;
  readonly regex: Regex;
  readonly quote: Writing["quote"];
}

function searchOf(x: string, { op, args, quote }: Writing): Search {
  const pattern = textOptionOf(args[1]);
  const regex = translateRegex(pattern ?? "()");
  const source = op === "rlike" ? keptFromLike(regex.source) : regex.source;
  return { x, source: quote(pattern === null ? null : source), regex, quote };
}

/** Fails for the texts in which Java's `^` or `$` would match at another place than RE2's. */
function unlessAnchorsDiffer({ x, source, regex, quote }: Search, result: string): string {
  const { takingBreak } = regex;
  const tests: string[] = [];
  if (regex.hasEnd) {
    const isUsed =
      takingBreak && takingBreak.group <= LAST_GROUP
        ? `array_to_string(regexp_extract_all(${x}, ${quote(takingBreak.source)}, ${takingBreak.group}), '') <> ''`
        : "true";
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
function unlessMatchesDiffer({ x, source, regex }: Search, count: string, result: string): string {
  if (!regex.mayBeEmpty) return result;
  const differs = `${count} <> len(regexp_extract_all(${x}, ${source}))`;
  const failure = raise(
    "UNSUPPORTED",
    "A pattern that can match nothing cannot be applied as in Spark. Use + for * with this text: ",
    x,
  );
  return when(when(`regexp_matches('', ${source})`, differs, "false"), failure, result);
}

const extract: Spelling = ([x], operation) => {
  const { op, type, args } = operation;
  const search = searchOf(x, operation);
  const found = `${op}(${x}, ${search.source}, ${Number(optionOf(args[2]))})`;
  const result = type.name === "array" ? each(found, (part) => `coalesce(${part}, '')`) : found;
  return unlessAnchorsDiffer(search, result);
};

const replace: Spelling = ([x], operation) => {
  const search = searchOf(x, operation);
  const given = textOptionOf(operation.args[2]);
  // Java writes a group as `$1`, and RE2 as `\1`.
  const rewritten = given?.replace(
    REPLACEMENT_ESCAPE,
    (all, escaped: string | undefined, group: string) =>
      escaped === "\\" ? all : (escaped ?? `\\${group}`),
  );
  const replaced = (by: string): string => `regexp_replace(${x}, ${search.source}, ${by}, 'g')`;
  const result = replaced(operation.quote(rewritten ?? null));
  const addsText = !/^(\$\d)*$/.test(given ?? "");
  const count = `length(${replaced("'#'")}) - length(${replaced("''")})`;
  return unlessAnchorsDiffer(
    search,
    addsText ? unlessMatchesDiffer(search, count, result) : result,
  );
};

const split: Spelling = ([x], operation) => {
  const search = searchOf(x, operation);
  const { source, regex } = search;
  if (regex.source === "") return `string_split(${x}, '')`;
  const parts = when(`${source} IS NOT NULL`, `string_split_regex(${x}, ${source})`);
  // An empty match at the start makes no part.
  const startsEmpty = as(`regexp_replace(${x}, ${source}, '#') = '#' || ${x}`, INT);
  const count = `len(${parts}) - 1 + ${startsEmpty}`;
  return unlessAnchorsDiffer(search, unlessMatchesDiffer(search, count, parts));
};

const rlike: Spelling = ([x], operation) => {
  const search = searchOf(x, operation);
  const { source, regex } = search;
  const whole = `regexp_matches(${x}, ${source})`;
  if (!regex.takingBreak || regex.hasLineAnchor) return unlessAnchorsDiffer(search, whole);
  const trimmed = `regexp_replace(${x}, '${LINE_BREAK}$', '')`;
  return `${whole} OR regexp_matches(${trimmed}, ${source})`;
};

export const PATTERN_SQL: Spellings = {
  like,
  ilike: like,
  rlike,
  regexp_extract: extract,
  regexp_extract_all: extract,
  regexp_replace: replace,
  split,
};
