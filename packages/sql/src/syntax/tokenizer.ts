import { invalid } from "../plan/position.js";

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** A name or a string without its quotes and escapes; anything else as written. */
  readonly value: string;
  /** What the parser matches: a word in lower case, or a symbol. Empty for other kinds. */
  readonly key: string;
  readonly offset: number;
}

const LONG_SYMBOLS = [
  "<=>",
  ">>>",
  "<=",
  ">=",
  "<>",
  "!=",
  "==",
  "||",
  "::",
  "->",
  "=>",
  "<<",
  ">>",
];
const SHORT_SYMBOLS = "()[],.;+-*/%=<>!~&|^:?";
const ESCAPES = new Map([
  ["0", "\0"],
  ["b", "\b"],
  ["n", "\n"],
  ["r", "\r"],
  ["t", "\t"],
  ["Z", "\x1a"],
  // These two keep their backslash, for LIKE.
  ["%", "\\%"],
  ["_", "\\_"],
]);

export function isDigit(char: string): boolean {
  return char >= "0" && char <= "9";
}

function isSpace(char: string): boolean {
  return char !== "" && char.trim() === "";
}

function isWordPart(char: string): boolean {
  const isLetter = (char >= "a" && char <= "z") || (char >= "A" && char <= "Z");
  return isLetter || isDigit(char) || char === "_" || (char > "\x7f" && !isSpace(char));
}

export function consistsOf(text: string, alphabet: string): boolean {
  return Array.from(text).every((char) => alphabet.includes(char));
}

export const HEX_DIGITS = "0123456789abcdefABCDEF";

/**
 * Splits Spark SQL into tokens, the last of which has the kind `end`. If the caller has masked parts
 * of the text, errors quote `written`, which has the same length.
 */
export function* tokenize(text: string, written = text): Generator<Token> {
  const scanner = new Scanner(text, written);
  while (true) {
    const token = scanner.next();
    yield token;
    if (token.kind === "end") return;
  }
}

class Scanner {
  readonly #text: string;
  readonly #written: string;
  #offset = 0;

  constructor(text: string, written: string) {
    this.#text = text;
    this.#written = written;
  }

  next(): Token {
    this.#skipBlanks();
    const offset = this.#offset;
    const [kind, value] = this.#read();
    const key = kind === "word" || kind === "symbol" ? value.toLowerCase() : "";
    return { kind, value, key, offset };
  }

  #read(): [Token["kind"], string] {
    const char = this.#peek();
    if (char === "") return ["end", ""];
    if (char === "`") return ["quoted", this.#quoted(false)];
    if (char === "'" || char === '"') return ["string", this.#quoted(true)];
    if ((char === "r" || char === "R") && (this.#peek(1) === "'" || this.#peek(1) === '"')) {
      this.#offset++;
      return ["string", this.#quoted(false)];
    }
    if (isDigit(char) || (char === "." && isDigit(this.#peek(1)))) {
      return ["number", this.#number()];
    }
    if (isWordPart(char)) return ["word", this.#take(isWordPart)];
    const symbol = LONG_SYMBOLS.find((long) => this.#sees(long)) ?? char;
    if (symbol === char && !SHORT_SYMBOLS.includes(char)) {
      throw this.#error(`Syntax error: unexpected character ${JSON.stringify(char)}.`);
    }
    this.#offset += symbol.length;
    return ["symbol", symbol];
  }

  #number(): string {
    const start = this.#offset;
    this.#take(isDigit);
    if (this.#sees(".")) {
      this.#offset++;
      this.#take(isDigit);
    }
    const signed = this.#peek(1) === "+" || this.#peek(1) === "-";
    if (this.#peek().toLowerCase() === "e" && signed && isDigit(this.#peek(2))) this.#offset += 2;
    this.#take(isWordPart);
    return this.#text.slice(start, this.#offset);
  }

  #quoted(hasEscapes: boolean): string {
    const start = this.#offset;
    const quote = this.#text[this.#offset++];
    let value = "";
    while (this.#offset < this.#text.length) {
      const char = this.#text[this.#offset++];
      if (char === quote) {
        if (!this.#sees(quote)) return value;
        this.#offset++;
      }
      value += char === "\\" && hasEscapes ? this.#escape() : char;
    }
    throw this.#error(`Syntax error: this ${quote} is never closed.`, start);
  }

  #escape(): string {
    const char = this.#peek();
    const size = char === "u" ? 4 : char === "U" ? 8 : 0;
    const hex = this.#text.slice(this.#offset + 1, this.#offset + 1 + size);
    if (size > 0 && consistsOf(hex, HEX_DIGITS) && parseInt(hex, 16) <= 0x10ffff) {
      this.#offset += 1 + size;
      return String.fromCodePoint(parseInt(hex, 16));
    }
    const octal = this.#text.slice(this.#offset, this.#offset + 3);
    if ((char === "0" || char === "1") && consistsOf(octal, "01234567")) {
      this.#offset += 3;
      return String.fromCharCode(parseInt(octal, 8));
    }
    this.#offset++;
    return ESCAPES.get(char) ?? char;
  }

  #skipBlanks(): void {
    while (true) {
      this.#take(isSpace);
      if (this.#sees("--")) this.#take((char) => char !== "\n" && char !== "\r");
      else if (this.#sees("/*")) this.#skipComment();
      else return;
    }
  }

  /** Comments nest. Hints look like comments and change no answer, so they go too. */
  #skipComment(): void {
    const start = this.#offset;
    let depth = 0;
    do {
      if (this.#peek() === "") throw this.#error("Syntax error: this /* is never closed.", start);
      const step = this.#sees("/*") ? 1 : this.#sees("*/") ? -1 : 0;
      depth += step;
      this.#offset += step === 0 ? 1 : 2;
    } while (depth > 0);
  }

  #take(accepts: (char: string) => boolean): string {
    const start = this.#offset;
    while (this.#offset < this.#text.length && accepts(this.#peek())) this.#offset++;
    return this.#text.slice(start, this.#offset);
  }

  #peek(ahead = 0): string {
    return this.#text.charAt(this.#offset + ahead);
  }

  #sees(text: string): boolean {
    return this.#text.startsWith(text, this.#offset);
  }

  #error(message: string, offset = this.#offset): Error {
    return invalid(message, { text: this.#written, offset });
  }
}
