import { TsFileError } from "../../base/errors.js";

export interface Token {
  /** A `word` may be a keyword or a column; a `name` has backquotes or dots, so is a column. */
  readonly kind: "word" | "name" | "number" | "string" | "symbol" | "end";
  /** Without quotes and escapes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const SPACE = /\s*/y;
const NUMBER = /(?:\d+L|(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?F?)(?![\w.]|[^\s\p{ASCII}])/iuy;
/** Letters, digits, underscores, and all beyond ASCII but spaces. */
const BARE_NODE = /[^\s\0-/:-@[-^`{-\x7f]+/y;
const SYMBOL = /<=>|<=|>=|<>|!=|==|--|[^]/y;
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

const EXCERPT_LENGTH = 30;

export function syntaxError(source: string, position: number, reason: string): TsFileError {
  const excerpt = source.slice(position, position + EXCERPT_LENGTH);
  const near = excerpt === "" ? "its end" : `near ${JSON.stringify(excerpt)}`;
  const message = `Invalid filter at position ${position + 1} (${near}): ${reason}.`;
  return new TsFileError("INVALID_FILTER", message);
}

/** The first token at or after `position`. */
export function readToken(source: string, position: number): Token {
  const start = position + matchAt(SPACE, source, position).length;
  if (start === source.length) return { kind: "end", text: "", start, end: start };
  if (source[start] === "'" || source[start] === '"') return readString(source, start);

  const number = matchAt(NUMBER, source, start);
  if (number) return { kind: "number", text: number, start, end: start + number.length };
  if (endOfNode(source, start) > start) return readName(source, start);

  const symbol = matchAt(SYMBOL, source, start);
  return { kind: "symbol", text: symbol, start, end: start + symbol.length };
}

function matchAt(pattern: RegExp, source: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(source)?.[0] ?? "";
}

/** Backquotes around a whole name are SQL's; those around one node of a path are part of it. */
function readName(source: string, start: number): Token {
  const firstEnd = endOfNode(source, start);
  let end = firstEnd;
  while (source[end] === ".") {
    const next = endOfNode(source, end + 1);
    if (next === end + 1) throw syntaxError(source, next, "expected a name after the dot");
    end = next;
  }

  const text = source.slice(start, end);
  if (text.startsWith("`") && end === firstEnd) {
    return { kind: "name", text: text.slice(1, -1).replaceAll("``", "`"), start, end };
  }
  if (/^\d+\./.test(text)) throw syntaxError(source, start, "this is not a number");
  return { kind: end === firstEnd ? "word" : "name", text, start, end };
}

function endOfNode(source: string, start: number): number {
  if (source[start] !== "`") return start + matchAt(BARE_NODE, source, start).length;
  let end = start;
  while (source[end] === "`") {
    end = source.indexOf("`", end + 1) + 1;
    if (end === 0) throw syntaxError(source, start, "this name lacks its closing backquote");
  }
  return end;
}

function readString(source: string, start: number): Token {
  const quote = source[start];
  let text = "";
  let position = start + 1;
  while (position < source.length) {
    const character = source[position];
    const escape = character === "\\" ? matchAt(ESCAPE, source, position) : "";
    if (escape) {
      text += unescaped(escape.slice(1));
      position += escape.length;
    } else if (character === quote && source[position + 1] !== quote) {
      return { kind: "string", text, start, end: position + 1 };
    } else {
      text += character;
      position += character === quote ? 2 : 1;
    }
  }
  throw syntaxError(source, start, "this text lacks its closing quote");
}

function unescaped(code: string): string {
  if (code.length === 1) return ESCAPED[code] ?? code;
  return String.fromCodePoint(code.length === 3 ? parseInt(code, 8) : parseInt(code.slice(1), 16));
}
