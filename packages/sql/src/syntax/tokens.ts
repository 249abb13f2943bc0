import { matchAt } from "@tsfile-js/core/internal/text";
import { errorAt, invalid, isSecretAt, type Position, unsupported } from "../plan/position.js";
import { Parameters } from "./parameters.js";
import { type Token, tokenize } from "./tokenizer.js";

export const MAX_DEPTH = 500;

export function tooDeep(most: number, at: Position | undefined): Error {
  const advice = "Simplify it, or raise the session's `limits.expressionDepth`.";
  const message = `The query is nested more than ${most} levels deep. ${advice}`;
  return errorAt("LIMIT_EXCEEDED", message, at);
}

/** Words that start a clause, and so are not taken for an alias that lacks its AS. */
const CLAUSE_WORDS = new Set(
  (
    "from where group having order sort cluster distribute limit offset window qualify union " +
    "intersect except minus join inner left right full cross natural semi anti on using lateral " +
    "pivot unpivot tablesample select when then else end and or"
  ).split(" "),
);

const FILL_METHODS = ["previous", "linear", "constant"];

/** The parser's cursor. */
export class Tokens {
  readonly #text: string;
  readonly #tokens: Token[];
  #index = 0;
  #depth = 0;
  readonly #maxDepth: number;

  readonly parameters: Parameters;

  constructor(text: string, parameters = new Parameters(), maxDepth = MAX_DEPTH) {
    this.#maxDepth = maxDepth;
    this.#text = text;
    this.parameters = parameters;
    this.#tokens = [...tokenize(text)];
  }

  get at(): Position {
    return { text: this.#text, offset: this.peek().offset };
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    return token;
  }

  /** Whether these words or symbols come next, in this order. */
  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  accept(...keys: string[]): boolean {
    const found = this.sees(...keys);
    if (found) this.#index += keys.length;
    return found;
  }

  acceptOneOf<Key extends string>(keys: readonly Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) {
      if (!this.accept(key)) throw this.expected(key.toUpperCase());
    }
  }

  /** Takes one `>`, which nested types may have joined to others. */
  closeAngle(): void {
    const token = this.peek();
    if (token.key !== ">>" && token.key !== ">>>") this.expect(">");
    else
      this.#tokens[this.#index] = { ...token, key: token.key.slice(1), offset: token.offset + 1 };
  }

  /** Throws an "unsupported" error if these words of Spark's grammar come next. */
  refuse(...keys: string[]): void {
    if (this.sees(...keys)) throw unsupported(keys.join(" ").toUpperCase(), this.at);
  }

  expected(what: string): Error {
    const { kind, value } = this.peek();
    const shown = isSecretAt(this.at) ? "other text" : `'${value}'`;
    const found = kind === "end" ? "the end" : kind === "string" ? "a string" : shown;
    return invalid(`Syntax error: expected ${what} but found ${found}.`, this.at);
  }

  seesName(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "quoted";
  }

  /** Whether this lower-case name stands before a dot anywhere in the text. */
  hasQualifier(name: string): boolean {
    return this.#tokens.some(
      ({ value }, index) => value.toLowerCase() === name && this.#tokens[index + 1].key === ".",
    );
  }

  seesClause(): boolean {
    // In `from fill method`, these are a table and its alias.
    const isFill = this.sees("fill", "method") && FILL_METHODS.includes(this.peek(2).key);
    return isFill || CLAUSE_WORDS.has(this.peek().key);
  }

  name(): string {
    if (!this.seesName()) throw this.expected("a name");
    return this.next().value;
  }

  dottedName(): string[] {
    const parts = [this.name()];
    while (this.sees(".") && this.seesName(1)) {
      this.next();
      parts.push(this.name());
    }
    return parts;
  }

  alias(): string | undefined {
    return this.accept("as") || (this.seesName() && !this.seesClause()) ? this.name() : undefined;
  }

  /** Adjacent strings are one string. */
  string(): string {
    if (this.peek().kind !== "string") throw this.expected("a string");
    let value = "";
    while (this.peek().kind === "string") value += this.next().value;
    return value;
  }

  /** The text up to the end of the statement, as it was written. */
  restOfStatement(): string {
    const start = this.peek().offset;
    while (this.peek().kind !== "end" && !this.sees(";")) this.next();
    return this.#text.slice(start, this.peek().offset).trim();
  }

  /** Takes the tokens that a sticky pattern matches in the text as it was written, and gives that. */
  acceptText(pattern: RegExp): string {
    const start = this.peek().offset;
    const text = matchAt(pattern, this.#text, start);
    while (this.peek().offset < start + text.length) this.next();
    return text;
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  inParentheses<T>(content: () => T): T {
    this.expect("(");
    const result = content();
    this.expect(")");
    return result;
  }

  /** Counts a level of recursion, so that no text can overflow the stack. */
  enter(): void {
    if (++this.#depth > this.#maxDepth) throw tooDeep(this.#maxDepth, this.at);
  }

  leave(): void {
    this.#depth--;
  }
}
