import type { TsFileError } from "../../base/errors.js";
import { parseHex } from "../../base/text/literals.js";
import { checkDepth } from "./check.js";
import { dateLiteral, numberLiteral, timestampLiteral } from "./literals.js";
import type { Comparison, Literal, Predicate } from "./predicate.js";
import { holds } from "./scalars.js";
import { readToken, syntaxError, type Token } from "./tokens.js";

type Operand = { readonly column: string } | { readonly value: Literal };
type Operator = Comparison | "<=>";

const ALWAYS: Predicate = { op: "and", operands: [] };
const NEVER: Predicate = { op: "or", operands: [] };

const OPERATORS: Readonly<Partial<Record<string, Operator>>> = {
  "=": "=",
  "==": "=",
  "!=": "!=",
  "<>": "!=",
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
  "<=>": "<=>",
};

/** What an operator becomes when its operands change sides. */
const MIRRORED: Readonly<Partial<Record<Operator, Operator>>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

const CONSTANTS: Readonly<Partial<Record<string, Literal>>> = {
  TRUE: true,
  FALSE: false,
  NULL: null,
};

const TYPED_LITERALS: Readonly<
  Partial<Record<string, { read(text: string): Literal | undefined; expected: string }>>
> = {
  X: { read: parseHex, expected: "hexadecimal digits" },
  DATE: { read: dateLiteral, expected: "a real date such as '2024-01-31'" },
  TIMESTAMP: { read: timestampLiteral, expected: "a real time such as '2024-01-31 08:00:00'" },
};

const RESERVED = new Set(["AND", "OR", "NOT", "IN", "IS", "LIKE", "BETWEEN"]);
const ARITHMETIC = new Set("+-*/%|&^");
const USE_SQL = "a filter only compares columns with constants; use SQL for the rest";

/** Parses the condition of a WHERE clause in Spark's spelling. */
export function parsePredicate(text: string, maxDepth: number): Predicate {
  return new Parser(text, maxDepth).parse();
}

class Parser {
  private readonly source: string;
  private readonly maxDepth: number;
  private token: Token;
  /** Whether an odd number of NOTs applies here. */
  private negated = false;

  constructor(source: string, maxDepth: number) {
    this.source = source;
    this.maxDepth = maxDepth;
    this.token = readToken(source, 0);
  }

  parse(): Predicate {
    const predicate = this.expression(0);
    if (this.token.kind !== "end") throw this.unexpected("AND, OR or the end of the filter");
    return predicate;
  }

  private expression(depth: number): Predicate {
    const alternatives: Predicate[] = [];
    do {
      const terms = [this.term(depth)];
      while (this.accept("AND")) terms.push(this.term(depth));
      alternatives.push(terms.length === 1 ? terms[0] : { op: "and", operands: terms });
    } while (this.accept("OR"));
    return alternatives.length === 1 ? alternatives[0] : { op: "or", operands: alternatives };
  }

  private term(depth: number): Predicate {
    checkDepth(depth, this.maxDepth);
    if (this.accept("NOT") || this.accept("!")) {
      this.negated = !this.negated;
      const operand = this.term(depth + 1);
      this.negated = !this.negated;
      return { op: "not", operand };
    }
    if (!this.accept("(")) return this.test();

    const inner = this.expression(depth + 1);
    this.expect(")");
    return inner;
  }

  private test(): Predicate {
    const first = this.token;
    const left = this.operand();
    const operator = this.token.kind === "symbol" ? OPERATORS[this.token.text] : undefined;
    if (operator) {
      this.advance();
      if ("column" in left) return comparison(left.column, operator, this.literal());
      return this.compareConstant(left.value, operator, first);
    }

    if ("column" in left) return this.columnTest(left.column);
    if (mayBeName(first)) return this.columnTest(first.text);
    if (left.value === null || typeof left.value === "boolean") return this.constant(left.value);
    throw this.error(`a constant here needs =, <, > or the like after it: ${USE_SQL}`, first);
  }

  /** Reads the right side of a comparison whose left side is a constant. */
  private compareConstant(left: Literal, operator: Operator, first: Token): Predicate {
    const second = this.token;
    const right = this.operand();
    const mirrored = MIRRORED[operator] ?? operator;
    if ("column" in right) return comparison(right.column, mirrored, left);
    if (mayBeName(first)) return comparison(first.text, operator, right.value);
    if (mayBeName(second)) return comparison(second.text, mirrored, left);

    // Generated filters often start with `1 = 1`.
    const { value } = right;
    if (left === null || value === null) {
      return this.constant(operator === "<=>" ? left === value : null);
    }
    if (typeof left !== "number" || typeof value !== "number") throw this.error(USE_SQL, first);
    return this.constant(holds(operator === "<=>" ? "=" : operator, left - value));
  }

  private columnTest(column: string): Predicate {
    if (this.accept("IS")) {
      const op = this.accept("NOT") ? "is not null" : "is null";
      this.expect("NULL");
      return { op, column };
    }
    if (!this.accept("NOT")) return this.keywordTest(column) ?? { op: "=", column, value: true };

    const operand = this.keywordTest(column);
    if (!operand) throw this.unexpected("IN, BETWEEN or LIKE");
    return { op: "not", operand };
  }

  private keywordTest(column: string): Predicate | undefined {
    if (this.accept("IN")) {
      this.expect("(");
      const values = [this.literal()];
      while (this.accept(",")) values.push(this.literal());
      this.expect(")");
      return { op: "in", column, values };
    }
    if (this.accept("BETWEEN")) {
      const low = this.literal();
      this.expect("AND");
      return { op: "between", column, low, high: this.literal() };
    }
    if (this.accept("LIKE")) {
      if (this.accept("NULL")) return { op: "=", column, value: null };
      if (this.token.kind !== "string") throw this.unexpected("a pattern in quotes");
      return { op: "like", column, pattern: this.text() };
    }
    return undefined;
  }

  /** A predicate has no "unknown", so NULL becomes the constant that keeps no row in its place. */
  private constant(value: boolean | null): Predicate {
    return (value ?? this.negated) ? ALWAYS : NEVER;
  }

  private literal(): Literal {
    const first = this.token;
    const operand = this.operand();
    if ("value" in operand) return operand.value;
    throw this.error(`expected a constant, with text in quotes: ${USE_SQL}`, first);
  }

  private operand(): Operand {
    const first = this.token;
    if (first.kind === "string") return { value: this.text() };
    if (first.kind === "number" || this.isAt("-") || this.isAt("+"))
      return { value: this.number() };

    const word = first.kind === "word" ? first.text.toUpperCase() : "";
    if (first.kind === "symbol" || first.kind === "end" || RESERVED.has(word)) {
      throw this.unexpected("a column or a constant");
    }
    const next = this.advance();
    if (this.isAt("(")) throw this.error(`this calls a function, but ${USE_SQL}`, first);

    const typed = TYPED_LITERALS[word === "TIMESTAMP_LTZ" ? "TIMESTAMP" : word];
    if (typed && next.kind === "string") {
      const value = typed.read(this.text().trim());
      if (value === undefined) throw this.error(`expected ${typed.expected}`, next);
      return { value };
    }
    const value = CONSTANTS[word];
    return value === undefined ? { column: first.text } : { value };
  }

  /** Texts that follow one another are one text. */
  private text(): string {
    let text = "";
    while (this.token.kind === "string") {
      text += this.token.text;
      this.advance();
    }
    return text;
  }

  private number(): number | bigint {
    const negative = this.accept("-");
    if (!negative) this.accept("+");
    if (this.token.kind !== "number") throw this.error(`expected a number: ${USE_SQL}`);

    const value = numberLiteral(this.token.text, negative);
    if (value === undefined) throw this.error("a double cannot hold this number; round it");
    this.advance();
    return value;
  }

  private advance(): Token {
    this.token = readToken(this.source, this.token.end);
    return this.token;
  }

  /** Whether the token is this symbol or keyword. */
  private isAt(expected: string): boolean {
    const { kind, text } = this.token;
    return (kind === "word" || kind === "symbol") && text.toUpperCase() === expected;
  }

  private accept(expected: string): boolean {
    const found = this.isAt(expected);
    if (found) this.advance();
    return found;
  }

  private expect(expected: string): void {
    if (!this.accept(expected)) throw this.unexpected(`"${expected}"`);
  }

  private unexpected(expected: string): TsFileError {
    if (this.token.kind === "symbol" && ARITHMETIC.has(this.token.text)) {
      return this.error(`put a name with this sign in backquotes; otherwise, ${USE_SQL}`);
    }
    return this.error(`expected ${expected}`);
  }

  private error(reason: string, token: Token = this.token): TsFileError {
    return syntaxError(this.source, token.start, reason);
  }
}

/**
 * A measurement may be called `5s` or `1d`, which SQL reads as a number with a suffix. Such a token
 * is taken for the column of a test that has no other.
 */
function mayBeName({ kind, text }: Token): boolean {
  return kind === "number" && /^\d+(e\d+)?(y|s|d|bd)$/i.test(text);
}

function comparison(column: string, operator: Operator, value: Literal): Predicate {
  if (operator !== "<=>") return { op: operator, column, value };
  if (value === null) return { op: "is null", column };
  // Unlike `=`, this is false on a null rather than unknown, which matters under NOT.
  const present: Predicate = { op: "is not null", column };
  return { op: "and", operands: [present, { op: "=", column, value }] };
}
