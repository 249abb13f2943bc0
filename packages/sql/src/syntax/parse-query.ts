import { invalid, type Position } from "../plan/position.js";
import type { Expression, Grouping, Plan, SetOperation, WindowSpec } from "../plan/tree.js";
import { parseSortKey, parseWindow } from "./parse-call.js";
import { parseFill } from "./parse-fill.js";
import { parseFrom, parseTableName, parseValues } from "./parse-relation.js";
import { parseNames, type Parser, parseSelectItem, seesQuery } from "./parser.js";

const MOST_CUBE_KEYS = 12;

export function parseQuery(parser: Parser): Plan {
  parser.enter();
  const { at } = parser;
  parser.refuse("with", "recursive");
  const tables = parser.accept("with") ? parser.list(() => parseNamedQuery(parser)) : [];
  const input = parseOrderAndLimit(parser, parseFill(parser, parseUnions(parser)));
  parser.leave();
  return tables.length > 0 ? { kind: "with", tables, input, at } : input;
}

function parseNamedQuery(parser: Parser): { name: string; query: Plan } {
  const { at } = parser;
  const name = parser.name();
  const columns = parser.sees("(") && !seesQuery(parser, 1) ? parseNames(parser) : undefined;
  parser.accept("as");
  const input = parser.inParentheses(() => parseQuery(parser));
  return { name, query: { kind: "alias", input, columns, at } };
}

function parseOrderAndLimit(parser: Parser, query: Plan): Plan {
  let input = query;
  const { at } = parser;
  if (parser.accept("order", "by")) {
    input = { kind: "sort", input, keys: parser.list(() => parseSortKey(parser)), at };
  }
  for (const word of ["sort", "cluster", "distribute"]) parser.refuse(word, "by");
  const hasLimit = parser.accept("limit") && !parser.accept("all");
  const limit = hasLimit ? parser.expression() : undefined;
  const offset = parser.accept("offset") ? parser.expression() : undefined;
  return limit || offset ? { kind: "limit", input, limit, offset, at } : input;
}

function parseUnions(parser: Parser): Plan {
  return parseChain(parser, ["union", "except", "minus"], () =>
    parseChain(parser, ["intersect"], () => parseTerm(parser)),
  );
}

function parseChain(
  parser: Parser,
  operators: readonly (SetOperation["operator"] | "minus")[],
  operand: () => Plan,
): Plan {
  let left = operand();
  while (true) {
    const { at } = parser;
    const word = parser.acceptOneOf(operators);
    if (!word) return left;
    const all = parser.acceptOneOf(["all", "distinct"]) === "all";
    const operator = word === "minus" ? "except" : word;
    left = { kind: "set", operator, all, left, right: operand(), at };
  }
}

function parseTerm(parser: Parser): Plan {
  if (parser.sees("(")) return parser.inParentheses(() => parseQuery(parser));
  if (parser.sees("values")) return parseValues(parser);
  if (parser.accept("table")) return parseTableName(parser);
  return parseSelect(parser);
}

function parseSelect(parser: Parser): Plan {
  const { at } = parser;
  parser.expect("select");
  const distinct = parser.acceptOneOf(["distinct", "all"]) === "distinct";
  const items = parser.list(() => parseSelectItem(parser));
  let input: Plan = parser.accept("from") ? parseFrom(parser) : { kind: "values", rows: [[]] };
  if (parser.accept("where")) input = { kind: "filter", input, condition: parser.expression() };
  const groupBy = parser.accept("group", "by") ? parseGrouping(parser) : undefined;
  const having = parser.accept("having") ? parser.expression() : undefined;
  const windows = new Map(
    parser.accept("window") ? parser.list(() => parseNamedWindow(parser)) : [],
  );
  const qualify = parser.accept("qualify") ? parser.expression() : undefined;
  return { kind: "select", input, items, distinct, groupBy, having, windows, qualify, at };
}

function parseNamedWindow(parser: Parser): [string, WindowSpec] {
  const name = parser.name().toLowerCase();
  parser.expect("as");
  return [name, parseWindow(parser)];
}

function parseGrouping(parser: Parser): Grouping {
  if (parser.accept("all")) return { keys: "all" };
  if (parser.accept("grouping", "sets")) return parseGroupingSets(parser);
  const leading = parser.peek(1).key === "(" ? parser.acceptOneOf(["rollup", "cube"]) : undefined;
  if (leading) {
    // Keys that share parentheses come and go together.
    const { keys, sets: units } = parseGroupingSets(parser);
    const sets = subtotalSets(units.length, leading, parser.at);
    return { keys, sets: sets.map((set) => set.flatMap((unit) => units[unit])) };
  }
  const keys = parser.expressions();
  if (!parser.accept("with")) return { keys };
  const subtotals = parser.acceptOneOf(["rollup", "cube"]);
  if (!subtotals) throw parser.expected("ROLLUP or CUBE");
  return groupingOf(keys, subtotals, parser.at);
}

export function groupingOf(
  keys: readonly Expression[],
  subtotals: "rollup" | "cube",
  at?: Position,
): Grouping {
  return { keys, sets: subtotalSets(keys.length, subtotals, at) };
}

function subtotalSets(length: number, subtotals: "rollup" | "cube", at?: Position): number[][] {
  const positions = Array.from({ length }, (_, index) => index);
  if (subtotals === "rollup") {
    return [positions, ...positions.map((count) => positions.slice(0, count))];
  }
  if (length > MOST_CUBE_KEYS)
    throw invalid(`CUBE takes at most ${MOST_CUBE_KEYS} expressions.`, at);
  return Array.from({ length: 2 ** length }, (_, mask) =>
    positions.filter((position) => mask & (1 << position)),
  );
}

function parseGroupingSets(parser: Parser): Required<Grouping> {
  const keys: Expression[] = [];
  const parseSet = (): number[] => {
    if (parser.accept("(", ")")) return [];
    const { key, offset } = parser.peek();
    const set = parser.expression();
    // As an expression, a list in parentheses is a struct that starts at the parenthesis.
    const isList =
      key === "(" && set.kind === "call" && set.name === "struct" && set.at?.offset === offset;
    const members = isList ? set.args : [set];
    return members.map((member) => keys.push(member) - 1);
  };
  return { keys, sets: parser.inParentheses(() => parser.list(parseSet)) };
}
