import { type Position, unsupported } from "../plan/position.js";
import {
  call,
  type Expression,
  type FrameBound,
  integerLiteral,
  type SelectItem,
  type SortKey,
  textLiteral,
  type WindowSpec,
} from "../plan/tree.js";
import { readDuration } from "./parse-duration.js";
import { parseType } from "./parse-type.js";
import { type Parser, VALUE } from "./parser.js";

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
export function parseCall(parser: Parser): Expression {
  const { at } = parser;
  const name = parser.name().toLowerCase();
  parser.expect("(");
  const special = parseSpecialForm(parser, name, at);
  if (special) {
    parser.expect(")");
    return special;
  }

  const distinct = parser.acceptOneOf(["distinct", "all"]) === "distinct";
  const args = parseArguments(parser, name);
  let ignoreNulls = parser.accept("ignore", "nulls");
  parser.expect(")");
  if (name.startsWith("percentile_") && parser.accept("within", "group")) {
    parser.expect("(", "order", "by");
    args.push(parser.expression());
    parser.accept("asc");
    if (parser.sees("desc")) throw unsupported("WITHIN GROUP in descending order", parser.at);
    parser.expect(")");
  }
  parser.refuse("within", "group");
  let filter: Expression | undefined;
  if (parser.accept("filter", "(", "where")) {
    filter = parser.expression();
    parser.expect(")");
  }
  if (!parser.accept("respect", "nulls")) ignoreNulls ||= parser.accept("ignore", "nulls");
  let over: WindowSpec | string | undefined;
  if (parser.accept("over")) over = parser.sees("(") ? parseWindow(parser) : parser.name();
  return { ...call(name, args, at), distinct, filter, ignoreNulls, over };
}

function parseSpecialForm(parser: Parser, name: string, at: Position): Expression | undefined {
  if (name === "cast" || name === "try_cast") {
    const operand = parser.expression();
    parser.expect("as");
    return { kind: "cast", operand, type: parseType(parser), safe: name === "try_cast", at };
  }
  if (name === "extract") {
    const field = textLiteral(
      parser.peek().kind === "string" ? parser.string() : parser.name(),
      at,
    );
    parser.expect("from");
    return call(name, [field, parser.expression()], at);
  }
  if (name === "position") {
    const part = parser.expression(VALUE);
    if (parser.accept("in")) return call("locate", [part, parser.expression()], at);
    parser.expect(",");
    return call(name, [part, ...parser.expressions()], at);
  }
  if (
    TAKE_A_UNIT.includes(name) &&
    UNITS.includes(parser.peek().key) &&
    parser.peek(1).key === ","
  ) {
    const unit = textLiteral(parser.name(), at);
    parser.next();
    const full = name.endsWith("add") ? "timestampadd" : "timestampdiff";
    return call(full, [unit, ...parser.expressions()], at);
  }
  if (name === "struct") {
    return structCall(
      parser.list(() => ({ expression: parser.expression(), alias: parser.alias() })),
      at,
    );
  }
  return name === "trim" ? parseTrim(parser, at) : undefined;
}

/** Builds the call `struct`, or `named_struct` if any item has an alias. */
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

function parseTrim(parser: Parser, at: Position): Expression {
  const side = parser.acceptOneOf(["both", "leading", "trailing"] as const);
  const name = { both: "trim", leading: "ltrim", trailing: "rtrim" }[side ?? "both"];
  const args = parser.sees("from") ? [] : parser.expressions();
  if (parser.accept("from")) args.push(parser.expression());
  return call(name, args, at);
}

function parseArguments(parser: Parser, name: string): Expression[] {
  if (parser.sees(")")) return [];
  if (name === "count" && parser.sees("*", ")")) {
    parser.next();
    return [integerLiteral(1)];
  }
  const isBin = name.startsWith("date_bin") && parser.peek().kind === "number";
  const width = isBin ? readDuration(parser) : undefined;
  if (width) return parser.accept(",") ? [width, ...parser.expressions()] : [width];
  const args = parser.expressions();
  if ((name === "substring" || name === "substr") && parser.accept("from")) {
    args.push(parser.expression());
    if (parser.accept("for")) args.push(parser.expression());
  }
  return args;
}

export function parseSortKey(parser: Parser): SortKey {
  const expression = parser.expression();
  const descending = parser.acceptOneOf(["asc", "desc"]) === "desc";
  const nullsFirst =
    parser.accept("nulls", "first") || (!parser.accept("nulls", "last") && !descending);
  return { expression, descending, nullsFirst };
}

export function parseWindow(parser: Parser): WindowSpec {
  parser.expect("(");
  const partitionBy = parser.accept("partition", "by") ? parser.expressions() : [];
  const orderBy = parser.accept("order", "by") ? parser.list(() => parseSortKey(parser)) : [];
  const unit = parser.acceptOneOf(["rows", "range"] as const);
  let frame: WindowSpec["frame"];
  if (unit) {
    const between = parser.accept("between");
    const start = parseBound(parser);
    if (between) parser.expect("and");
    frame = { unit, start, end: between ? parseBound(parser) : { side: "current" } };
  }
  parser.expect(")");
  return { partitionBy, orderBy, frame };
}

function parseBound(parser: Parser): FrameBound {
  if (parser.accept("current", "row")) return { side: "current" };
  const offset = parser.accept("unbounded") ? undefined : parser.expression(VALUE);
  const side = parser.acceptOneOf(["preceding", "following"] as const);
  if (!side) throw parser.expected("PRECEDING or FOLLOWING");
  return { side, offset };
}
