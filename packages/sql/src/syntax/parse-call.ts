import { type Position, unsupported } from "../plan/position.js";
import type { Expression, FrameBound, SortKey, WindowSpec } from "../plan/tree.js";
import { integerLiteral } from "../plan/tree.js";
import { STRING } from "../plan/types.js";
import { call, parseExpression, parseExpressions, VALUE } from "./parse-expression.js";
import { parseType } from "./parse-literal.js";
import type { Tokens } from "./tokens.js";

/** A name and its arguments, with FILTER and OVER. */
export function parseCall(tokens: Tokens): Expression {
  const { at } = tokens;
  const name = tokens.name().toLowerCase();
  tokens.expect("(");
  const special = parseSpecialForm(tokens, name, at);
  if (special) {
    tokens.expect(")");
    return special;
  }

  const distinct = tokens.acceptOneOf(["distinct", "all"]) === "distinct";
  const args = parseArguments(tokens, name);
  let ignoreNulls = tokens.accept("ignore", "nulls");
  tokens.expect(")");
  tokens.refuse("within", "group");
  let filter: Expression | undefined;
  if (tokens.accept("filter", "(", "where")) {
    filter = parseExpression(tokens);
    tokens.expect(")");
  }
  if (!tokens.accept("respect", "nulls")) ignoreNulls ||= tokens.accept("ignore", "nulls");
  let over: WindowSpec | string | undefined;
  if (tokens.accept("over")) over = tokens.sees("(") ? parseWindow(tokens) : tokens.name();
  return { ...call(name, args, at), distinct, filter, ignoreNulls, over };
}

function parseSpecialForm(tokens: Tokens, name: string, at: Position): Expression | undefined {
  if (name === "cast" || name === "try_cast") {
    const operand = parseExpression(tokens);
    tokens.expect("as");
    return { kind: "cast", operand, type: parseType(tokens), safe: name === "try_cast", at };
  }
  if (name === "extract") {
    const field: Expression = { kind: "literal", type: STRING, value: tokens.name(), at };
    tokens.expect("from");
    return call(name, [field, parseExpression(tokens)], at);
  }
  if (name === "position") {
    const part = parseExpression(tokens, VALUE);
    if (!tokens.accept("in")) tokens.expect(",");
    return call(name, [part, ...parseExpressions(tokens)], at);
  }
  if (name === "trim" && tokens.acceptOneOf(["both", "leading", "trailing"])) {
    throw unsupported("TRIM with BOTH, LEADING or TRAILING", at);
  }
  return undefined;
}

function parseArguments(tokens: Tokens, name: string): Expression[] {
  if (tokens.sees(")")) return [];
  if (name === "count" && tokens.sees("*", ")")) {
    tokens.next();
    return [integerLiteral(1)];
  }
  const args = parseExpressions(tokens);
  if ((name === "substring" || name === "substr") && tokens.accept("from")) {
    args.push(parseExpression(tokens));
    if (tokens.accept("for")) args.push(parseExpression(tokens));
  }
  return args;
}

export function parseSortKey(tokens: Tokens): SortKey {
  const expression = parseExpression(tokens);
  const descending = tokens.acceptOneOf(["asc", "desc"]) === "desc";
  const nullsFirst =
    tokens.accept("nulls", "first") || (!tokens.accept("nulls", "last") && !descending);
  return { expression, descending, nullsFirst };
}

export function parseWindow(tokens: Tokens): WindowSpec {
  tokens.expect("(");
  const partitionBy = tokens.accept("partition", "by") ? parseExpressions(tokens) : [];
  const orderBy = tokens.accept("order", "by") ? tokens.list(() => parseSortKey(tokens)) : [];
  const unit = tokens.acceptOneOf(["rows", "range"] as const);
  let frame: WindowSpec["frame"];
  if (unit) {
    const between = tokens.accept("between");
    const start = parseBound(tokens);
    if (between) tokens.expect("and");
    frame = { unit, start, end: between ? parseBound(tokens) : { side: "current" } };
  }
  tokens.expect(")");
  return { partitionBy, orderBy, frame };
}

function parseBound(tokens: Tokens): FrameBound {
  if (tokens.accept("current", "row")) return { side: "current" };
  const offset = tokens.accept("unbounded") ? undefined : parseExpression(tokens, VALUE);
  const side = tokens.acceptOneOf(["preceding", "following"] as const);
  if (!side) throw tokens.expected("PRECEDING or FOLLOWING");
  return { side, offset };
}
