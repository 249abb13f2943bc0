// How Spark SQL spells comments, strings, numbers and bytes. SQL and the `filter` option both read
// them with these functions, so that a constant means the same in each.

export interface NumberLiteral {
  /** The number without its suffix, in lower case. It may have a point and an exponent. */
  readonly digits: string;
  /** Names a type: TINYINT, SMALLINT, BIGINT, FLOAT, DOUBLE or DECIMAL. */
  readonly suffix: "" | "y" | "s" | "l" | "f" | "d" | "bd";
}

const BLANK = /\s+|--[^\n\r]*/y;
const STRING_START = /r?['"]/iy;
const NUMBER_START = /(?:\d+\.?\d*|\.\d+)(?:e[+-](?=\d))?/iy;
const NUMBER = /^(?:(\d+)([ysl])|((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)(f|d|bd|))$/;
/** Letters, digits, underscores, and everything beyond ASCII but spaces. */
const WORD = /[^\s\0-/:-@[-^`{-\x7f]+/y;
const ESCAPE = /\\(?:u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|[^])/y;

/** `\%` and `\_` keep their backslash, for LIKE to see. */
const ESCAPED: Readonly<Partial<Record<string, string>>> = {
  "0": "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** What a sticky pattern matches at a position, which is empty if it does not match there. */
export function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? "";
}

/** Passes over spaces and comments. It stops at the start of a comment that is never closed. */
export function skipBlanks(text: string, start: number): number {
  let position = start;
  while (true) {
    const end = text.startsWith("/*", position)
      ? endOfComment(text, position)
      : position + matchAt(BLANK, text, position).length;
    if (end === undefined || end === position) return position;
    position = end;
  }
}

/** Comments nest. Hints look like comments and change no answer, so they are passed over too. */
function endOfComment(text: string, start: number): number | undefined {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return undefined;
}

export function wordAt(text: string, position: number): string {
  return matchAt(WORD, text, position);
}

/** A number with any letters that cling to it, so `parseNumber` may still refuse it. */
export function numberAt(text: string, position: number): string {
  const start = matchAt(NUMBER_START, text, position);
  return start && start + wordAt(text, position + start.length);
}

export function parseNumber(written: string): NumberLiteral | undefined {
  const match = NUMBER.exec(written.toLowerCase());
  if (!match) return undefined;
  const suffix = (match.at(2) ?? match[4]) as NumberLiteral["suffix"];
  return { digits: match.at(1) ?? match[3], suffix };
}

export function startsString(text: string, position: number): boolean {
  return matchAt(STRING_START, text, position) !== "";
}

/**
 * Reads the string or the name in backquotes that starts at a position. A backslash is an ordinary
 * character in a name and in a raw string such as `r'\d'`. Undefined if the quote is never closed.
 */
export function readQuoted(
  text: string,
  start: number,
): { value: string; end: number } | undefined {
  const isRaw = text[start].toLowerCase() === "r";
  let position = isRaw ? start + 1 : start;
  const quote = text[position++];
  const hasEscapes = !isRaw && quote !== "`";

  let value = "";
  while (position < text.length) {
    const character = text[position];
    const escape = hasEscapes && character === "\\" ? matchAt(ESCAPE, text, position) : "";
    if (escape) {
      value += unescaped(escape.slice(1));
      position += escape.length;
    } else if (character === quote && text[position + 1] !== quote) {
      return { value, end: position + 1 };
    } else {
      value += character;
      position += character === quote ? 2 : 1;
    }
  }
  return undefined;
}

function unescaped(code: string): string {
  if (code.length === 1) return ESCAPED[code] ?? code;
  return String.fromCodePoint(code.length === 3 ? parseInt(code, 8) : parseInt(code.slice(1), 16));
}

/** The bytes of `X'...'`. Undefined if the text is not hexadecimal. */
export function parseHex(hex: string): Uint8Array | undefined {
  if (!/^[\da-f]*$/i.test(hex)) return undefined;
  const pairs = (hex.length % 2 === 0 ? hex : `0${hex}`).match(/../g) ?? [];
  return Uint8Array.from(pairs, (pair) => parseInt(pair, 16));
}
