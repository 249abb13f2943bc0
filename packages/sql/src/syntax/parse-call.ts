import { type Position, unsupported } from "../plan/position.js";
import type { Expression, FrameBound, SelectItem, SortKey, WindowSpec } from "../plan/tree.js";
import { integerLiteral, textLiteral } from "../plan/tree.js";
import { call, parseExpression, parseExpressions, VALUE } from "./parse-expression.js";
import { parseType } from "./parse-type.js";
import type { Tokens } from "./tokens.js";

const TAKE_A_UNIT = [
  "timestampadd",
  "timestampdiff",
  "dateadd",
  "datediff",
  "date_add",
  "date_diff",
];
const UNITS = "year quarter month week day hour minute second millisecond microsecond".split(" ");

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
  if (name.startsWith("percentile_") && tokens.accept("within", "group")) {
    tokens.expect("(", "order", "by");
    args.push(parseExpression(tokens));
    tokens.accept("asc");
    if (tokens.sees("desc")) throw unsupported("WITHIN GROUP in descending order", tokens.at);
    tokens.expect(")");
  }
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
    const field = textLiteral(
      tokens.peek().kind === "string" ? tokens.string() : tokens.name(),
      at,
    );
    tokens.expect("from");
    return call(name, [field, parseExpression(tokens)], at);
  }
  if (name === "position") {
    const part = parseExpression(tokens, VALUE);
    if (tokens.accept("in")) return call("locate", [part, parseExpression(tokens)], at);
    tokens.expect(",");
    return call(name, [part, ...parseExpressions(tokens)], at);
  }
  if (
    TAKE_A_UNIT.includes(name) &&
    UNITS.includes(tokens.peek().key) &&
    tokens.peek(1).key === ","
  ) {
    const unit = textLiteral(tokens.name(), at);
    tokens.next();
    const full = name.endsWith("add") ? "timestampadd" : "timestampdiff";
    return call(full, [unit, ...parseExpressions(tokens)], at);
  }
  if (name === "struct") {
    return structCall(
      tokens.list(() => ({ expression: parseExpression(tokens), alias: tokens.alias() })),
      at,
    );
  }
  return name === "trim" ? parseTrim(tokens, at) : undefined;
}

/** With any alias, it is the call `named_struct`. */
export function structCall(items: readonly SelectItem[], at?: Position): Expression {
  if (items.every(({ alias }) => alias === undefined)) {
    return call(
      "struct",
      items.map(({ expression }) => expression),
      at,
    );
  }
  const pairs = items.flatMap(({ expression, alias }, index) => {
    const own = expression.kind === "column" ? expression.parts.at(-1) : undefined;
    return [textLiteral(alias ?? own ?? `col${index + 1}`), expression];
  });
  return call("named_struct", pairs, at);
}

function parseTrim(tokens: Tokens, at: Position): Expression {
  const side = tokens.acceptOneOf(["both", "leading", "trailing"] as const);
  const name = { both: "trim", leading: "ltrim", trailing: "rtrim" }[side ?? "both"];
  const args = tokens.sees("from") ? [] : parseExpressions(tokens);
  if (tokens.accept("from")) args.push(parseExpression(tokens));
  return call(name, args, at);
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
