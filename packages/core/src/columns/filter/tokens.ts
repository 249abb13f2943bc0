import { TsFileError } from "../../base/errors.js";
import {
  matchAt,
  numberAt,
  parseNumber,
  readQuoted,
  skipBlanks,
  startsString,
  wordAt,
} from "../../base/text/literals.js";

export interface Token {
  /** A `word` may be a keyword or a column; a `name` has backquotes or dots, so is a column. */
  readonly kind: "word" | "name" | "number" | "string" | "symbol" | "end";
  /** Without quotes and escapes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const SYMBOL = /<=>|<=|>=|<>|!=|==|[^]/y;

const EXCERPT_LENGTH = 30;

export function syntaxError(source: string, position: number, reason: string): TsFileError {
  const excerpt = source.slice(position, position + EXCERPT_LENGTH);
  const near = excerpt === "" ? "its end" : `near ${JSON.stringify(excerpt)}`;
  const message = `Invalid filter at position ${position + 1} (${near}): ${reason}.`;
  return new TsFileError("INVALID_FILTER", message);
}

/** The first token at or after `position`. */
export function readToken(source: string, position: number): Token {
  const start = skipBlanks(source, position);
  if (start === source.length) return { kind: "end", text: "", start, end: start };
  if (source.startsWith("/*", start)) throw syntaxError(source, start, "this comment never ends");
  if (startsString(source, start)) {
    const string = readQuoted(source, start);
    if (!string) throw syntaxError(source, start, "this text lacks its closing quote");
    return { kind: "string", text: string.value, start, end: string.end };
  }

  const number = numberAt(source, start);
  const end = start + number.length;
  if (source[end] !== "." && parseNumber(number))
    return { kind: "number", text: number, start, end };
  if (endOfNode(source, start) > start) return readName(source, start);

  const symbol = matchAt(SYMBOL, source, start);
  return { kind: "symbol", text: symbol, start, end: start + symbol.length };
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
  if (source[start] !== "`") return start + wordAt(source, start).length;
  const name = readQuoted(source, start);
  if (!name) throw syntaxError(source, start, "this name lacks its closing backquote");
  return name.end;
}
