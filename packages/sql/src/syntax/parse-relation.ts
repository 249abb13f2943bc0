import { FILE_FORMATS, FORMAT_NAMES } from "@tsfile-js/formats/internal/files";
import type { Expression, Join, JoinType, Plan } from "../plan/tree.js";
import { call, parseExpression, parseExpressions } from "./parse-expression.js";
import { parseQuery, seesQuery } from "./parse-query.js";
import { parseReshaping } from "./parse-reshaping.js";
import type { Tokens } from "./tokens.js";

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

/** What follows FROM. */
export function parseFrom(tokens: Tokens): Plan {
  tokens.enter();
  let left = parseRelation(tokens);
  while (true) {
    const { at } = tokens;
    const next: Plan | undefined = tokens.accept(",")
      ? { kind: "join", type: "inner", left, right: parseRelation(tokens), at }
      : (parseJoin(tokens, left) ?? parseReshaping(tokens, left));
    if (!next) break;
    left = next;
  }
  tokens.refuse("tablesample");
  tokens.leave();
  return left;
}

function parseJoin(tokens: Tokens, left: Plan): Join | undefined {
  const { at } = tokens;
  const natural = tokens.accept("natural");
  const type = JOIN_SPELLINGS.find(([, ...words]) => tokens.accept(...words, "join"))?.[0];
  if (!type && natural) throw tokens.expected("JOIN");
  if (!type) return undefined;
  const join: Join = { kind: "join", type, left, right: parseRelation(tokens), at };
  if (natural) return { ...join, using: "natural" };
  if (tokens.accept("on")) return { ...join, on: parseExpression(tokens) };
  return tokens.accept("using") ? { ...join, using: parseNames(tokens) } : join;
}

function parseRelation(tokens: Tokens): Plan {
  const { at } = tokens;
  tokens.refuse("lateral");
  if (tokens.sees("values")) return parseValues(tokens);
  if (!tokens.accept("(")) {
    const isCall = tokens.seesName() && tokens.peek(1).key === "(";
    return parseAlias(tokens, isCall ? parseTableFunction(tokens) : parseTableName(tokens));
  }
  const isQuery = seesQuery(tokens) || tokens.sees("values") || tokens.sees("table");
  // The nameless alias hides the subquery's own tables from the outer query.
  const input: Plan = isQuery
    ? { kind: "alias", input: parseQuery(tokens), at }
    : parseFrom(tokens);
  tokens.expect(")");
  return parseAlias(tokens, input);
}

function parseTableFunction(tokens: Tokens): Plan {
  const { at } = tokens;
  const name = tokens.name().toLowerCase();
  const args = tokens.inParentheses(() => parseExpressions(tokens));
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

/** A view's name, or ``format.`path` ``. */
export function parseTableName(tokens: Tokens): Plan {
  const { at } = tokens;
  if (tokens.seesClause()) throw tokens.expected("a table");
  const parts = tokens.dottedName();
  if (parts.length === 2 && PATH_PREFIXES.includes(parts[0].toLowerCase())) {
    return { kind: "read", format: parts[0], options: [["path", parts[1]]], at };
  }
  return { kind: "table", name: parts.join("."), at };
}

export function parseValues(tokens: Tokens): Plan {
  const { at } = tokens;
  tokens.expect("values");
  const parseRow = (): Expression[] =>
    tokens.sees("(")
      ? tokens.inParentheses(() => parseExpressions(tokens))
      : [parseExpression(tokens)];
  return parseAlias(tokens, { kind: "values", rows: tokens.list(parseRow), at });
}

export function parseAlias(tokens: Tokens, input: Plan): Plan {
  const { at } = tokens;
  const name = tokens.alias();
  if (name === undefined) return input;
  const columns = tokens.sees("(") ? parseNames(tokens) : undefined;
  return { kind: "alias", input, name, columns, at };
}

export function parseNames(tokens: Tokens): string[] {
  return tokens.inParentheses(() => tokens.list(() => tokens.name()));
}
