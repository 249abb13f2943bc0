import {
  matchAt,
  numberAt,
  readQuoted,
  skipBlanks,
  startsString,
  wordAt,
} from "@tsfile-js/core/internal/text";
import { invalid, type Position } from "../plan/position.js";

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** A name or a string without its quotes and escapes; anything else as written. */
  readonly value: string;
  /** What the parser matches: a word in lower case, or a symbol. Empty for other kinds. */
  readonly key: string;
  readonly offset: number;
}

const SYMBOL = /<=>|>>>|<=|>=|<>|!=|==|\|\||::|->|=>|<<|>>|[()[\],.;+\-*/%=<>!~&|^:?]/y;

/**
 * Splits Spark SQL into tokens, the last of which has the kind `end`. If the caller has masked parts
 * of the text, errors quote `written`, which has the same length.
 */
export function* tokenize(text: string, written = text): Generator<Token> {
  let position = 0;
  while (true) {
    const offset = skipBlanks(text, position);
    const { kind, value, end } = readToken(text, { text: written, offset });
    const key = kind === "word" || kind === "symbol" ? value.toLowerCase() : "";
    yield { kind, value, key, offset };
    if (kind === "end") return;
    position = end;
  }
}

function readToken(text: string, at: Position): Pick<Token, "kind" | "value"> & { end: number } {
  const { offset } = at;
  if (offset === text.length) return { kind: "end", value: "", end: offset };
  if (text.startsWith("/*", offset)) throw invalid("Syntax error: this /* is never closed.", at);

  const isName = text[offset] === "`";
  if (isName || startsString(text, offset)) {
    const quoted = readQuoted(text, offset);
    if (quoted) return { kind: isName ? "quoted" : "string", ...quoted };
    const quoteAt = /r/i.test(text[offset]) ? offset + 1 : offset;
    const message = `Syntax error: this ${text[quoteAt]} is never closed.`;
    throw invalid(message, { ...at, offset: quoteAt });
  }

  const number = numberAt(text, offset);
  if (number) return { kind: "number", value: number, end: offset + number.length };
  const word = wordAt(text, offset);
  if (word) return { kind: "word", value: word, end: offset + word.length };
  const symbol = matchAt(SYMBOL, text, offset);
  if (symbol) return { kind: "symbol", value: symbol, end: offset + symbol.length };
  throw invalid(`Syntax error: unexpected character ${JSON.stringify(text[offset])}.`, at);
}
