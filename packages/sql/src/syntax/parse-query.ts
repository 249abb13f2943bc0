import { invalid, type Position } from "../plan/position.js";
import type {
  Expression,
  Grouping,
  Plan,
  SelectItem,
  SetOperation,
  WindowSpec,
} from "../plan/tree.js";
import { parseSortKey, parseWindow } from "./parse-call.js";
import { parseExpression, parseExpressions } from "./parse-expression.js";
import { parseFrom, parseNames, parseTableName, parseValues } from "./parse-relation.js";
import type { Tokens } from "./tokens.js";

const MOST_CUBE_KEYS = 12;
const SET_OPERATORS = ["union", "except", "minus", "intersect"];

/** Whether a query starts here, also one whose first operand is in parentheses. */
export function seesQuery(tokens: Tokens, ahead = 0): boolean {
  let inner = ahead;
  while (tokens.peek(inner).key === "(") inner++;
  if (!["select", "with"].includes(tokens.peek(inner).key)) return false;
  // `((select 1) + 1)` is an expression: what follows each closing parenthesis tells.
  let open = inner - ahead;
  for (let depth = open; open > 0 && tokens.peek(inner).kind !== "end"; inner++) {
    const { key } = tokens.peek(inner);
    if (key === "(") depth++;
    if (key !== ")" || --depth >= open) continue;
    open--;
    if (![")", "order", "limit", ...SET_OPERATORS].includes(tokens.peek(inner + 1).key)) {
      return false;
    }
  }
  return true;
}

export function parseQuery(tokens: Tokens): Plan {
  tokens.enter();
  const { at } = tokens;
  tokens.refuse("with", "recursive");
  const tables = tokens.accept("with") ? tokens.list(() => parseNamedQuery(tokens)) : [];
  const input = parseOrderAndLimit(tokens, parseUnions(tokens));
  tokens.leave();
  return tables.length > 0 ? { kind: "with", tables, input, at } : input;
}

function parseNamedQuery(tokens: Tokens): { name: string; query: Plan } {
  const { at } = tokens;
  const name = tokens.name();
  const columns = tokens.sees("(") && !seesQuery(tokens, 1) ? parseNames(tokens) : undefined;
  tokens.accept("as");
  const input = tokens.inParentheses(() => parseQuery(tokens));
  return { name, query: { kind: "alias", input, columns, at } };
}

function parseOrderAndLimit(tokens: Tokens, query: Plan): Plan {
  let input = query;
  const { at } = tokens;
  if (tokens.accept("order", "by")) {
    input = { kind: "sort", input, keys: tokens.list(() => parseSortKey(tokens)), at };
  }
  for (const word of ["sort", "cluster", "distribute"]) tokens.refuse(word, "by");
  const hasLimit = tokens.accept("limit") && !tokens.accept("all");
  const limit = hasLimit ? parseExpression(tokens) : undefined;
  const offset = tokens.accept("offset") ? parseExpression(tokens) : undefined;
  return limit || offset ? { kind: "limit", input, limit, offset, at } : input;
}

function parseUnions(tokens: Tokens): Plan {
  return parseChain(tokens, ["union", "except", "minus"], () =>
    parseChain(tokens, ["intersect"], () => parseTerm(tokens)),
  );
}

function parseChain(
  tokens: Tokens,
  operators: readonly (SetOperation["operator"] | "minus")[],
  operand: () => Plan,
): Plan {
  let left = operand();
  while (true) {
    const { at } = tokens;
    const word = tokens.acceptOneOf(operators);
    if (!word) return left;
    const all = tokens.acceptOneOf(["all", "distinct"]) === "all";
    const operator = word === "minus" ? "except" : word;
    left = { kind: "set", operator, all, left, right: operand(), at };
  }
}

function parseTerm(tokens: Tokens): Plan {
  if (tokens.sees("(")) return tokens.inParentheses(() => parseQuery(tokens));
  if (tokens.sees("values")) return parseValues(tokens);
  if (tokens.accept("table")) return parseTableName(tokens);
  return parseSelect(tokens);
}

function parseSelect(tokens: Tokens): Plan {
  const { at } = tokens;
  tokens.expect("select");
  const distinct = tokens.acceptOneOf(["distinct", "all"]) === "distinct";
  const items = tokens.list(() => parseSelectItem(tokens));
  let input: Plan = tokens.accept("from") ? parseFrom(tokens) : { kind: "values", rows: [[]] };
  if (tokens.accept("where")) input = { kind: "filter", input, condition: parseExpression(tokens) };
  const groupBy = tokens.accept("group", "by") ? parseGrouping(tokens) : undefined;
  const having = tokens.accept("having") ? parseExpression(tokens) : undefined;
  const windows = new Map(
    tokens.accept("window") ? tokens.list(() => parseNamedWindow(tokens)) : [],
  );
  const qualify = tokens.accept("qualify") ? parseExpression(tokens) : undefined;
  return { kind: "select", input, items, distinct, groupBy, having, windows, qualify, at };
}

export function parseSelectItem(tokens: Tokens): SelectItem {
  const expression = parseExpression(tokens);
  if (tokens.sees("as", "(") && tokens.accept("as"))
    return { expression, aliases: parseNames(tokens) };
  return { expression, alias: tokens.alias() };
}

function parseNamedWindow(tokens: Tokens): [string, WindowSpec] {
  const name = tokens.name().toLowerCase();
  tokens.expect("as");
  return [name, parseWindow(tokens)];
}

function parseGrouping(tokens: Tokens): Grouping {
  if (tokens.accept("all")) return { keys: "all" };
  if (tokens.accept("grouping", "sets")) return parseGroupingSets(tokens);
  let shape = tokens.peek(1).key === "(" ? tokens.acceptOneOf(["rollup", "cube"]) : undefined;
  const keys = shape
    ? tokens.inParentheses(() => parseExpressions(tokens))
    : parseExpressions(tokens);
  if (!shape && tokens.accept("with")) {
    shape = tokens.acceptOneOf(["rollup", "cube"]);
    if (!shape) throw tokens.expected("ROLLUP or CUBE");
  }
  return shape ? groupingOf(keys, shape, tokens.at) : { keys };
}

export function groupingOf(
  keys: readonly Expression[],
  shape: "rollup" | "cube",
  at?: Position,
): Grouping {
  const positions = keys.map((_, index) => index);
  if (shape === "rollup") {
    return { keys, sets: [positions, ...positions.map((count) => positions.slice(0, count))] };
  }
  if (keys.length > MOST_CUBE_KEYS)
    throw invalid(`CUBE takes at most ${MOST_CUBE_KEYS} expressions.`, at);
  const sets = Array.from({ length: 2 ** keys.length }, (_, mask) =>
    positions.filter((position) => mask & (1 << position)),
  );
  return { keys, sets };
}

function parseGroupingSets(tokens: Tokens): Grouping {
  const keys: Expression[] = [];
  const parseSet = (): number[] => {
    if (tokens.accept("(", ")")) return [];
    const members = tokens.sees("(")
      ? tokens.inParentheses(() => parseExpressions(tokens))
      : [parseExpression(tokens)];
    return members.map((member) => keys.push(member) - 1);
  };
  return { keys, sets: tokens.inParentheses(() => tokens.list(parseSet)) };
}
