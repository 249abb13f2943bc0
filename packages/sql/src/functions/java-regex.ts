// Java's regular expressions in the terms of DuckDB's RE2, which knows only \n as a line break.
import { Mismatch } from "./coercion.js";

export interface Regex {
  readonly source: string;
  readonly groups: number;
  /** Whether it has a `$` for the end of the text, which in Java may lie before a last line break. */
  readonly hasEnd: boolean;
  /** False only if each match surely takes a character. */
  readonly mayBeEmpty: boolean;
  /** Whether it has a `^` or `$` under the flag `m`. */
  readonly hasLineAnchor: boolean;
  /** If nothing can follow its only such `$`: the same, with a group there for that line break. */
  readonly takingBreak?: { readonly source: string; readonly group: number };
}

/** As the inside of a class. */
export const RARE_BREAKS = String.raw`\r\x{85}\x{2028}\x{2029}`;
export const LINE_BREAK = String.raw`(\r\n|[\n${RARE_BREAKS}])`;

/** Looking around, back references, possessive and atomic forms, and Java's own classes. */
const ONLY_JAVA = /\(\?<?[=!]|\(\?>|[*+?}]\+|&&|\\[1-9hHRvVXZGku]|\\p\{[A-Z][a-z]{2}/;

const QUOTED = String.raw`\\Q.*?(?:\\E|$)`;
const CLASS = String.raw`\[\^?\]?(?:\\.|[^\]\\])*\]`;
const ESCAPE = String.raw`\\(?:[pPx]\{[^}]*\}|[pP].|x..|0[0-7]*|.)`;
const COUNT = String.raw`\{\d+,?\d*\}`;
const OPENING = String.raw`\((?:\?[a-zA-Z-]*[:)])?`;
const TOKEN = new RegExp(`${QUOTED}|${ESCAPE}|${CLASS}|${OPENING}|${COUNT}|.`, "gsu");
/** A class, an escape that is no anchor, or a plain character. */
const TAKES_A_CHARACTER = /^(\[.+|\\[dDsSwWnrt]|\\\W|[^\\^$*+?])$/su;
const FLAGS = /^\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])$/;

/** RE2's own `\s` lacks the vertical tab. */
const SPACES: Partial<Record<string, string>> = { "\\s": "[:space:]", "\\S": "[:^space:]" };

export function translateRegex(pattern: string): Regex {
  const found = ONLY_JAVA.exec(pattern.replace(/\\[^\w]/g, "_"));
  if (found) throw refusal(found[0]);

  const tokens: string[] = pattern.match(TOKEN) ?? [];
  const parts: string[] = [];
  const ends: { place: number; group: number; depth: number }[] = [];
  const outerFlags: string[] = [];
  let flags = "";
  let groups = 0;
  let hasLineAnchor = false;
  for (const [place, token] of tokens.entries()) {
    if (token.startsWith("(")) {
      if (!token.endsWith(")")) outerFlags.push(flags);
      if (token === "(") groups++;
      flags = flagsAfter(token, flags);
    } else if (token === ")") {
      flags = outerFlags.pop() ?? flags;
    } else if (flags.includes("m")) {
      hasLineAnchor ||= token === "^" || token === "$";
    } else if (token === "$") {
      ends.push({ place, group: groups + 1, depth: outerFlags.length });
    }
    parts.push(translateToken(token, flags));
  }

  const regex = {
    source: parts.join(""),
    groups,
    hasEnd: ends.length > 0,
    hasLineAnchor,
    mayBeEmpty: mayBeEmpty(tokens),
  };
  if (ends.length !== 1 || tokens.includes("\\z")) return regex;
  const [{ place, group, depth }] = ends;
  if (!isLast(tokens.slice(place + 1), depth)) return regex;
  const source = parts.with(place, `${LINE_BREAK}?$`).join("");
  return { ...regex, takingBreak: { source, group } };
}

function flagsAfter(opening: string, flags: string): string {
  const [, added = "", removed = ""] = FLAGS.exec(opening) ?? [];
  // RE2 has none of Java's other flags, and reads `U` as another.
  if (/[^ims]/.test(added + removed)) throw refusal(opening);
  return (flags + added).replace(/./g, (flag) => (removed.includes(flag) ? "" : flag));
}

function translateToken(token: string, flags: string): string {
  if (token === "." && !flags.includes("s")) return `[^\\n${RARE_BREAKS}]`;
  if (SPACES[token]) return `[${SPACES[token]}]`;

  // Java ignores the case of ASCII's letters only.
  const keepsCase = flags.includes("i") && /(?!\p{ASCII})\p{Cased}/u.test(token);
  const isClass = token.startsWith("[") && token.length > 1;
  if (keepsCase && (isClass || token.startsWith("\\Q"))) throw refusal(`${token} after (?i)`);
  if (keepsCase) return `(?-i:${token})`;
  if (!isClass) return token;
  return token.replace(/\\.|(?!^)\[/gsu, (part) => {
    if (part === "[") throw refusal("a class within a class");
    return SPACES[part] ?? part;
  });
}

function mayBeEmpty(tokens: readonly string[]): boolean {
  // For each open group: whether its current branch takes a character, and all earlier ones do.
  const open = [{ takes: false, othersTake: true }];
  for (const [place, token] of tokens.entries()) {
    const group = open[open.length - 1];
    const isOptional = /^(\*|\?|\{0.*)$/.test(tokens.at(place + 1) ?? "");
    if (token === "|") {
      group.othersTake &&= group.takes;
      group.takes = false;
    } else if (token === ")" && open.length > 1) {
      open.pop();
      open[open.length - 1].takes ||= group.takes && group.othersTake && !isOptional;
    } else if (token.startsWith("(")) {
      if (!token.endsWith(")")) open.push({ takes: false, othersTake: true });
    } else {
      group.takes ||= TAKES_A_CHARACTER.test(token) && !isOptional;
    }
  }
  return !(open[0].takes && open[0].othersTake);
}

/** Whether a match is complete when only these tokens are left, within so many groups. */
function isLast(rest: readonly string[], depth: number): boolean {
  let [level, lowest] = [depth, depth];
  let isOtherBranch = false;
  for (const token of rest) {
    if (token === ")" && level === lowest) {
      lowest--;
      isOtherBranch = false;
    } else if (token === "|" && level === lowest) {
      isOtherBranch = true;
    } else if (!isOtherBranch) {
      return false;
    }
    if (token === ")") level--;
    else if (token.startsWith("(") && !token.endsWith(")")) level++;
  }
  return true;
}

function refusal(what: string): Mismatch {
  return new Mismatch(`${what} in a regular expression`, "UNSUPPORTED");
}
