// Java's regular expressions in the terms of DuckDB's RE2, which knows only \n as a line break.
import {
  isCharacterClass,
  keepsCase,
  parseRegex,
  type RegexToken,
} from "../../../functions/java-regex.js";

export interface Regex {
  readonly source: string;
  /** Whether it has a `$` for the end of the text, which in Java may lie before a last line break. */
  readonly hasEnd: boolean;
  /** False only if each match surely takes a character. */
  readonly mayBeEmpty: boolean;
  /** Whether it has a `^` or `$` under the flag `m`. */
  readonly hasLineAnchor: boolean;
  /** Set if it ends in its only `$`: the same pattern, with a group that takes a last line break. */
  readonly takingBreak?: { readonly source: string; readonly group: number };
}

/** Java's line breaks other than \n, written for the inside of a class. */
export const RARE_BREAKS = String.raw`\r\x{85}\x{2028}\x{2029}`;
export const LINE_BREAK = String.raw`(\r\n|[\n${RARE_BREAKS}])`;

/** A class, an escape that is no anchor, or a plain character. */
const TAKES_A_CHARACTER = /^(\[.+|\\[dDsSwWnrt]|\\\W|[^\\^$*+?])$/su;

/** RE2's own `\s` lacks the vertical tab. */
const SPACES: Partial<Record<string, string>> = { "\\s": "[:space:]", "\\S": "[:^space:]" };

/** The pattern that matches just this text. */
export function escapeRegex(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

export function translateRegex(pattern: string): Regex {
  const tokens = parseRegex(pattern);
  const texts = tokens.map(({ text }) => text);
  const parts = tokens.map(translateToken);
  const ends = tokens.filter(({ text, flags }) => text === "$" && !flags.includes("m"));
  const regex = {
    source: parts.join(""),
    hasEnd: ends.length > 0,
    hasLineAnchor: tokens.some(
      ({ text, flags }) => ["^", "$"].includes(text) && flags.includes("m"),
    ),
    mayBeEmpty: mayBeEmpty(texts),
  };
  if (ends.length !== 1 || texts.includes("\\z")) return regex;
  const place = tokens.indexOf(ends[0]);
  if (!isLast(texts.slice(place + 1), ends[0].depth)) return regex;
  const source = parts.with(place, `${LINE_BREAK}?$`).join("");
  const group = texts.slice(0, place).filter((text) => text === "(").length + 1;
  return { ...regex, takingBreak: { source, group } };
}

function translateToken(token: RegexToken): string {
  const { text, flags } = token;
  if (text === "." && !flags.includes("s")) return `[^\\n${RARE_BREAKS}]`;
  if (SPACES[text]) return `[${SPACES[text]}]`;
  if (keepsCase(token)) return `(?-i:${text})`;
  return isCharacterClass(token) ? text.replace(/\\./gsu, (part) => SPACES[part] ?? part) : text;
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
