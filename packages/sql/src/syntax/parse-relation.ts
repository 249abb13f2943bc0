import { FILE_FORMATS, FORMAT_NAMES } from "@tsfile-js/formats/internal/files";
import { call, type Expression, type Join, type JoinType, type Plan } from "../plan/tree.js";
import { followsBareAsOf, parseAsOfWords, withMatchCondition } from "./parse-as-of.js";
import { parseReshaping } from "./parse-reshaping.js";
import { parseAlias, parseNames, type Parser, seesQuery } from "./parser.js";
import { parseOptions } from "./parse-options.js";

const JOIN_SPELLINGS: readonly (readonly [JoinType, ...string[]])[] = [
  ["inner"],
  ["inner", "inner"],
  ["inner", "cross"],
  ["left", "left"],
  ["left", "left", "outer"],
  ["right", "right"],
  ["right", "right", "outer"],
  ["full", "full"],
  ["full", "full", "outer"],
  ["semi", "semi"],
  ["semi", "left", "semi"],
  ["anti", "anti"],
  ["anti", "left", "anti"],
];

const PATH_PREFIXES = [
  "tsfile",
  ...FORMAT_NAMES.map((name) => FILE_FORMATS[name].sparkName ?? name),
];

export function parseFrom(parser: Parser): Plan {
  parser.enter();
  let left = parseRelation(parser);
  while (true) {
    const { at } = parser;
    const next: Plan | undefined = parser.accept(",")
      ? { kind: "join", type: "inner", left, right: parseRelation(parser), at }
      : (parseJoin(parser, left) ?? parseReshaping(parser, left));
    if (!next) break;
    left = next;
  }
  parser.refuse("tablesample");
  parser.leave();
  return left;
}

function parseJoin(parser: Parser, left: Plan): Join | undefined {
  const { at } = parser;
  const use = (): Join["asOfAlias"] => (parser.hasQualifier("asof") ? "used" : "unused");
  const asOfAlias = followsBareAsOf(parser, left) ? use() : undefined;
  const special = parseAsOfWords(parser);
  const natural = !special && parser.accept("natural");
  const type =
    special?.type ?? JOIN_SPELLINGS.find(([, ...words]) => parser.accept(...words, "join"))?.[0];
  if (!type && natural) throw parser.expected("JOIN");
  if (!type) return undefined;
  const right = parseRelation(parser);
  const sides: Join = { kind: "join", type, left, right, asOf: special?.asOf, asOfAlias, at };
  if (natural) return { ...sides, using: "natural" };
  const join = withMatchCondition(parser, sides);
  if (parser.accept("on")) return { ...join, on: parser.expression() };
  return parser.accept("using") ? { ...join, using: parseNames(parser) } : join;
}

function parseRelation(parser: Parser): Plan {
  const { at } = parser;
  parser.refuse("lateral");
  if (parser.sees("values")) return parseValues(parser);
  if (!parser.accept("(")) {
    const isCall = parser.seesName() && parser.peek(1).key === "(";
    return parseAlias(parser, isCall ? parseTableFunction(parser) : parseTable(parser));
  }
  const isQuery = seesQuery(parser) || parser.sees("values") || parser.sees("table");
  // The nameless alias hides the subquery's own tables from the outer query.
  const input: Plan = isQuery ? { kind: "alias", input: parser.query(), at } : parseFrom(parser);
  parser.expect(")");
  return parseAlias(parser, input);
}

function parseTableFunction(parser: Parser): Plan {
  const { at } = parser;
  const name = parser.name().toLowerCase();
  const args = parser.inParentheses(() => parser.expressions());
  if (name === "range") return { kind: "range", bounds: args, at };
  const generator = call(name, args, at);
  return {
    kind: "lateral view",
    input: { kind: "values", rows: [[]] },
    generator,
    isOuter: false,
    at,
  };
}

/** A table's name, and the read options that may follow it. */
function parseTable(parser: Parser): Plan {
  const table = parseTableName(parser);
  if (!parser.sees("with") || parser.peek(1).key !== "(") return table;
  parser.expect("with");
  return { ...table, options: [...(table.options ?? []), ...parseOptions(parser)] };
}

/** A view's name, or ``format.`path` ``. */
export function parseTableName(parser: Parser): Extract<Plan, { kind: "read" | "table" }> {
  const { at } = parser;
  if (parser.seesClause()) throw parser.expected("a table");
  const parts = parser.dottedName();
  if (parts.length === 2 && PATH_PREFIXES.includes(parts[0].toLowerCase())) {
    return { kind: "read", format: parts[0], options: [["path", parts[1]]], at };
  }
  return { kind: "table", name: parts.join("."), at };
}

export function parseValues(parser: Parser): Plan {
  const { at } = parser;
  parser.expect("values");
  const parseRow = (): Expression[] =>
    parser.sees("(") ? parser.inParentheses(() => parser.expressions()) : [parser.expression()];
  return parseAlias(parser, { kind: "values", rows: parser.list(parseRow), at });
}
