// Puts the values of variables into SQL, so that each stays a value wherever it stands.
import { escapeName, escapeText, isNumber, quoteText } from "./quote.js";
import { BRACKETED, formatOf, isReference, REFERENCE, withoutFormat } from "./variables.js";

type Format = (value: unknown) => string;

/**
 * Grafana's function that replaces each variable in the text by what `format` makes of its value.
 */
export type Replace = (text: string, format: Format) => string;

const RAW_STRING = /\b[rR](?:'[^']*'|"[^"]*")/;
const STRING = /'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"/;
const NAME = /`[^`]*`/;
const LINE_COMMENT = /--[^\r\n]*/;
const MACRO = /\$__(?:time(?:Filter|From|To|Group)|interval(?:_ms)?)\b/;
const PART = [RAW_STRING, STRING, NAME, LINE_COMMENT, MACRO, BRACKETED, /\/\*/].map(
  ({ source }) => source,
);

/** A backslash before a variable must not undo the escaping of its value. */
const IN_STRING = new RegExp(`\\\\[^]|${REFERENCE.source}`, "g");
const IN_NAME = new RegExp(REFERENCE.source, "g");

/** Grafana's own way leaves backslashes as they are, which Spark SQL takes for escapes. */
const QUOTING_FORMATS = ["sqlstring", "singlequote", "doublequote"];

export function interpolate(sql: string, replace: Replace): string {
  const parts = new RegExp(PART.join("|"), "g");
  let result = "";
  let offset = 0;
  for (let match = parts.exec(sql); match; match = parts.exec(sql)) {
    if (match[0] === "/*") parts.lastIndex = commentEnd(sql, match.index);
    result += replace(sql.slice(offset, match.index), asLiterals);
    result += interpolatePart(sql.slice(match.index, parts.lastIndex), replace);
    offset = parts.lastIndex;
  }
  return result + replace(sql.slice(offset), asLiterals);
}

/** Comments, raw strings and the back end's macros stay as they are. */
function interpolatePart(part: string, replace: Replace): string {
  if (isReference(part)) return interpolateBare(part, replace);
  const [quote] = part;
  const inside = part.slice(1, -1);
  if (quote === "`") {
    return part.replace(IN_NAME, (found) => escaped(found, replace, escapeName, ","));
  }
  if ((quote !== "'" && quote !== '"') || inside === "$__interval") return part;

  const separator = isReference(inside) ? `${quote}, ${quote}` : ",";
  return part.replace(IN_STRING, (found) =>
    found.startsWith("\\") ? found : escaped(found, replace, escapeText, separator),
  );
}

function interpolateBare(part: string, replace: Replace): string {
  if (MACRO.test(part)) return part;
  if (!QUOTING_FORMATS.includes(formatOf(part) ?? "")) return replace(part, asLiterals);
  return replace(withoutFormat(part), (value) => asLiterals(textsOf(value)));
}

/** What a format such as `regex` or `text` makes of a value is escaped too, unless it is `raw`. */
function escaped(
  reference: string,
  replace: Replace,
  escape: (text: string) => string,
  separator: string,
): string {
  const text = replace(reference, (value) => textsOf(value).map(escape).join(separator));
  const format = formatOf(reference);
  return format === undefined || format === "raw" ? text : escape(text);
}

function asLiterals(value: unknown): string {
  const texts = textsOf(value);
  if (texts.length === 0) return "NULL";
  if (Array.isArray(value) || !isNumber(texts[0])) return texts.map(quoteText).join(", ");
  // A negative number gets parentheses, since after a minus its sign would start a `--` comment.
  return texts[0].startsWith("-") ? `(${texts[0]})` : texts[0];
}

function textsOf(value: unknown): string[] {
  return [value].flat().map(String);
}

/** Comments nest. */
function commentEnd(sql: string, start: number): number {
  let depth = 0;
  for (const { 0: mark, index } of sql.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return start + index + 2;
  }
  return sql.length;
}
