// What the rules of the grammar are given, and the small rules that several of them use.

import type { Expression, Plan, SelectItem } from "../plan/tree.js";
import type { Tokens } from "./tokens.js";

/** The precedence of an operand that must not swallow a following IN, LIKE, IS or AND. */
export const VALUE = 5;

/**
 * Queries hold expressions and expressions hold queries. The rules reach both through these
 * methods, so that their files need not import each other.
 */
export interface Parser extends Tokens {
  /** Stops at an operator whose precedence is below `least`. */
  expression(least?: number): Expression;
  expressions(): Expression[];
  query(): Plan;
}

const SET_OPERATORS = ["union", "except", "minus", "intersect"];

/** Whether a query starts here, also one whose first operand is in parentheses. */
export function seesQuery(parser: Parser, ahead = 0): boolean {
  let inner = ahead;
  while (parser.peek(inner).key === "(") inner++;
  if (!["select", "with"].includes(parser.peek(inner).key)) return false;
  // `((select 1) + 1)` is an expression: what follows each closing parenthesis tells.
  let open = inner - ahead;
  for (let depth = open; open > 0 && parser.peek(inner).kind !== "end"; inner++) {
    const { key } = parser.peek(inner);
    if (key === "(") depth++;
    if (key !== ")" || --depth >= open) continue;
    open--;
    if (![")", "order", "limit", ...SET_OPERATORS].includes(parser.peek(inner + 1).key)) {
      return false;
    }
  }
  return true;
}

export function parseSelectItem(parser: Parser): SelectItem {
  const expression = parser.expression();
  if (parser.sees("as", "(") && parser.accept("as"))
    return { expression, aliases: parseNames(parser) };
  return { expression, alias: parser.alias() };
}

export function parseAlias(parser: Parser, input: Plan): Plan {
  const { at } = parser;
  const name = seesAsOfClause(parser) ? undefined : parser.alias();
  if (name === undefined) return input;
  const columns = parser.sees("(") ? parseNames(parser) : undefined;
  return { kind: "alias", input, name, columns, at };
}

export function parseNames(parser: Parser): string[] {
  return parser.inParentheses(() => parser.list(() => parser.name()));
}

/** With only names in the parentheses, these words are an alias and its columns. */
function seesAsOfClause(parser: Parser): boolean {
  if (!parser.sees("match_condition", "(") && !parser.sees("asof", "(", "tolerance")) return false;
  return !parser.seesName(2) || ![",", ")"].includes(parser.peek(3).key);
}
