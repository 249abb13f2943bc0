// The supported part of Java's regular expressions, which are those of Spark.
import { Mismatch } from "./coercion.js";

export interface RegexToken {
  readonly text: string;
  /** The flags that hold for it, such as `i`. */
  readonly flags: string;
  /** How many groups are open after it. */
  readonly depth: number;
}

/** In a replacement: an escaped character, or the number of a group. */
export const REPLACEMENT_ESCAPE = /\\([^]?)|\$(\d?)/g;

/** Looking around, back references, possessive and atomic forms, and Java's own classes. */
const ONLY_JAVA = /\(\?<?[=!]|\(\?>|[*+?}]\+|&&|\\[1-9hHRvVXZGku]|\\p\{[A-Z][a-z]{2}/;

const QUOTED = String.raw`\\Q.*?(?:\\E|$)`;
const CLASS = String.raw`\[\^?\]?(?:\\.|[^\]\\])*\]`;
const ESCAPE = String.raw`\\(?:[pPx]\{[^}]*\}|[pP].|x..|0[0-7]*|.)`;
const COUNT = String.raw`\{\d+,?\d*\}`;
const OPENING = String.raw`\((?:\?[a-zA-Z-]*[:)])?`;
const TOKEN = new RegExp(`${QUOTED}|${ESCAPE}|${CLASS}|${OPENING}|${COUNT}|.`, "gsu");
const FLAGS = /^\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])$/;

/** Throws a `Mismatch` for a form that only Java has. */
export function parseRegex(pattern: string): RegexToken[] {
  const found = ONLY_JAVA.exec(pattern.replace(/\\[^\w]/g, "_"));
  if (found) throw refusal(found[0]);

  const outerFlags: string[] = [];
  let flags = "";
  return Array.from(pattern.matchAll(TOKEN), ([text]) => {
    if (text.startsWith("(")) {
      if (!text.endsWith(")")) outerFlags.push(flags);
      flags = flagsAfter(text, flags);
    } else if (text === ")") {
      flags = outerFlags.pop() ?? flags;
    }
    const token = { text, flags, depth: outerFlags.length };
    checkToken(token);
    return token;
  });
}

export function isCharacterClass({ text }: RegexToken): boolean {
  return text.startsWith("[") && text.length > 1;
}

/** Under the flag `i`, Java ignores the case of ASCII's letters only. */
export function keepsCase({ text, flags }: RegexToken): boolean {
  return flags.includes("i") && /(?!\p{ASCII})\p{Cased}/u.test(text);
}

function flagsAfter(opening: string, flags: string): string {
  const [, added = "", removed = ""] = FLAGS.exec(opening) ?? [];
  if (/[^ims]/.test(added + removed)) throw refusal(opening);
  return (flags + added).replace(/./g, (flag) => (removed.includes(flag) ? "" : flag));
}

function checkToken(token: RegexToken): void {
  const { text } = token;
  const isClass = isCharacterClass(token);
  if (keepsCase(token) && (isClass || text.startsWith("\\Q"))) throw refusal(`${text} after (?i)`);
  if (isClass && text.replace(/\\./gsu, "").includes("[", 1))
    throw refusal("a class within a class");
}

function refusal(what: string): Mismatch {
  return new Mismatch(`${what} in a regular expression`, "UNSUPPORTED");
}
