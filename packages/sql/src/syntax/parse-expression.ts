import { type Position, tooComplex, unsupported } from "../plan/position.js";
import { call, type Expression } from "../plan/tree.js";
import { parseCall } from "./parse-call.js";
import { parseLiteral } from "./parse-literal.js";
import { parseType } from "./parse-type.js";
import { type Parser, seesQuery, VALUE } from "./parser.js";

const MOST_REPEATED_CALLS = 10_000;

const NOT = 3;
const PREDICATE = 4;
const UNARY = 12;

/** Binary operators; a higher level binds more tightly. */
const LEVELS = new Map([
  ...atLevel(1, "or"),
  ...atLevel(2, "and"),
  ...atLevel(VALUE, "= == <> != < <= > >= <=>"),
  ...atLevel(6, "|"),
  ...atLevel(7, "^"),
  ...atLevel(8, "&"),
  ...atLevel(9, "<< >> >>>"),
  ...atLevel(10, "+ - ||"),
  ...atLevel(11, "* / % div"),
]);

function atLevel(level: number, operators: string): [string, number][] {
  return operators.split(" ").map((operator) => [operator, level]);
}
const PREDICATES = ["between", "in", "like", "ilike", "rlike", "regexp"];
const PREFIXES = new Map([
  ["-", "negative"],
  ["+", "positive"],
  ["~", "~"],
]);
/** Spark reserves almost nothing, but a column by one of these names is surely a slip. */
const NEVER_COLUMNS = ["from", "where", "select", "when", "then", "else", "and", "or"];

export function parseExpression(parser: Parser, least = 0): Expression {
  parser.enter();
  let left = parsePrefixed(parser);
  while (true) {
    const { at } = parser;
    const { key: operator } = parser.peek();
    const level = LEVELS.get(operator) ?? -1;
    if (level >= least && level < NOT) {
      // One flat call, so that a long list of conditions does not count as deep.
      const operands = [left];
      while (parser.accept(operator)) operands.push(parseExpression(parser, level + 1));
      left = call(operator, operands, at);
    } else if (level >= least) {
      parser.next();
      const operands = [left, parseExpression(parser, level + 1)];
      const isUnequal = operator === "!=" || operator === "<>";
      left = isUnequal ? call("not", [call("=", operands, at)], at) : call(operator, operands, at);
    } else {
      const predicate = least <= PREDICATE ? parsePredicate(parser, left) : undefined;
      if (!predicate) break;
      left = predicate;
    }
  }
  parser.leave();
  return left;
}

function parsePrefixed(parser: Parser): Expression {
  const { at } = parser;
  if (parser.acceptOneOf(["not", "!"])) return call("not", [parseExpression(parser, NOT)], at);
  let operand: Expression | undefined = parseLiteral(parser);
  const prefix = operand ? undefined : PREFIXES.get(parser.peek().key);
  if (prefix) {
    parser.next();
    return call(prefix, [parseExpression(parser, UNARY)], at);
  }
  operand ??= parsePrimary(parser);
  for (let next; (next = parseSuffix(parser, operand));) operand = next;
  if (parser.sees("->")) throw unsupported("A lambda function", parser.at);
  parser.refuse("collate");
  return operand;
}

function parseSuffix(parser: Parser, operand: Expression): Expression | undefined {
  const { at } = parser;
  if (parser.accept("::"))
    return { kind: "cast", operand, type: parseType(parser), safe: false, at };
  if (parser.accept(".")) return { kind: "member", operand, name: parser.name(), at };
  if (!parser.accept("[")) return undefined;
  const index = parseExpression(parser);
  parser.expect("]");
  if (index.kind === "literal" && typeof index.value === "string") {
    return { kind: "member", operand, name: index.value, at };
  }
  return call("[]", [operand, index], at);
}

function parsePredicate(parser: Parser, operand: Expression): Expression | undefined {
  const { at } = parser;
  if (parser.accept("is")) return parseIs(parser, operand, at);
  const negated = PREDICATES.includes(parser.peek(1).key) && parser.accept("not");
  const name = parser.acceptOneOf(PREDICATES);
  if (!name) return undefined;

  let test: Expression;
  if (name === "in") {
    parser.expect("(");
    test = seesQuery(parser)
      ? { kind: "subquery", form: "in", operand, query: parser.query(), at }
      : call("in", [operand, ...parser.expressions()], at);
    parser.expect(")");
  } else {
    const quantifier = parser.peek(1).key === "(" && parser.acceptOneOf(["any", "some", "all"]);
    if (quantifier) {
      const patterns = parser.inParentheses(() => parser.expressions());
      checkRepeats(operand, patterns.length, at);
      const tests = patterns.map((pattern) => call(name, [operand, pattern], at));
      return tests
        .map((one) => (negated ? call("not", [one], at) : one))
        .reduce((left, right) => call(quantifier === "all" ? "and" : "or", [left, right], at));
    }
    const args = [operand, parseExpression(parser, VALUE)];
    if (name === "between") parser.expect("and");
    if (name === "between" || parser.accept("escape")) args.push(parseExpression(parser, VALUE));
    test = call(name, args, at);
  }
  return negated ? call("not", [test], at) : test;
}

function parseIs(parser: Parser, operand: Expression, at: Position): Expression {
  const negated = parser.accept("not");
  if (parser.acceptOneOf(["null", "unknown"])) {
    return call(negated ? "isnotnull" : "isnull", [operand], at);
  }
  const distinct = parser.accept("distinct", "from");
  if (!distinct && !parser.sees("true") && !parser.sees("false")) {
    throw parser.expected("NULL, TRUE, FALSE or DISTINCT FROM");
  }
  const same = call("<=>", [operand, parseExpression(parser, distinct ? VALUE : UNARY)], at);
  return negated === distinct ? same : call("not", [same], at);
}

function parsePrimary(parser: Parser): Expression {
  const { at } = parser;
  if (parser.accept("*")) return parseStar(parser, undefined, at);
  if (parser.accept("(")) {
    const inner: Expression[] = seesQuery(parser)
      ? [{ kind: "subquery", form: "scalar", query: parser.query(), at }]
      : parser.expressions();
    parser.expect(")");
    return inner.length > 1 ? call("struct", inner, at) : inner[0];
  }
  if (parser.accept("case")) return parseCase(parser, at);
  if (parser.sees("exists", "(") && seesQuery(parser, 2)) {
    parser.next();
    const query = parser.inParentheses(() => parser.query());
    return { kind: "subquery", form: "exists", query, at };
  }
  if (parser.accept("?")) return parser.parameters.next(at);
  if (parser.accept(":")) return parser.parameters.named(parser.name(), at);
  if (!parser.seesName() || NEVER_COLUMNS.includes(parser.peek().key)) {
    throw parser.expected("an expression");
  }
  if (parser.peek(1).key === "(") return parseCall(parser);
  const niladic = parser.acceptOneOf(["current_date", "current_timestamp"]);
  if (niladic) return { ...call(niladic, [], at), isBare: true };
  const parts = parser.dottedName();
  if (parser.accept(".", "*")) return parseStar(parser, parts.join("."), at);
  return { kind: "column", parts, at };
}

function parseStar(parser: Parser, qualifier: string | undefined, at: Position): Expression {
  const hasExcept = parser.sees("except", "(") && !seesQuery(parser, 2) && parser.accept("except");
  const except = hasExcept ? parser.inParentheses(() => parser.expressions()) : [];
  return { kind: "star", qualifier, except, at };
}

/** Gives the call `case(condition, value, ..., [otherwise])`. */
function parseCase(parser: Parser, at: Position): Expression {
  const compared = parser.sees("when") ? undefined : parseExpression(parser);
  const args: Expression[] = [];
  do {
    parser.expect("when");
    const test = parseExpression(parser);
    parser.expect("then");
    args.push(compared ? call("=", [compared, test], test.at) : test, parseExpression(parser));
  } while (parser.sees("when"));
  if (compared) checkRepeats(compared, args.length / 2, at);
  if (parser.accept("else")) args.push(parseExpression(parser));
  parser.expect("end");
  return call("case", args, at);
}

/**
 * A simple CASE and LIKE ANY stand for one test of their operand for each value. Nested, they
 * multiply, and the analysis would resolve every copy.
 */
function checkRepeats(operand: Expression, uses: number, at: Position): void {
  if ((uses - 1) * countCalls(operand) > MOST_REPEATED_CALLS) throw tooComplex(at);
}

/** It loops and does not recurse, since a chain such as `a + b + c` may be of any depth here. */
function countCalls(root: Expression): number {
  let count = 0;
  const pending = [root];
  for (let next; count <= MOST_REPEATED_CALLS && (next = pending.pop());) {
    if (next.kind === "call") for (const arg of next.args) pending.push(arg);
    else if (next.kind === "cast" || next.kind === "member") pending.push(next.operand);
    else continue;
    count++;
  }
  return count;
}
