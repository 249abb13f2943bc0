// The clauses that follow a table and change its shape.
import { unsupported } from "../plan/position.js";
import type { Plan, SelectItem } from "../plan/tree.js";
import { call, parseExpression, parseExpressions, VALUE } from "./parse-expression.js";
import { parseSelectItem } from "./parse-query.js";
import { parseAlias } from "./parse-relation.js";
import type { Tokens } from "./tokens.js";

export function parseReshaping(tokens: Tokens, input: Plan): Plan | undefined {
  if (tokens.sees("lateral", "view")) return parseLateralView(tokens, input);
  if (tokens.sees("pivot")) return parseAlias(tokens, parsePivot(tokens, input));
  return tokens.sees("unpivot") ? parseAlias(tokens, parseUnpivot(tokens, input)) : undefined;
}

function parseLateralView(tokens: Tokens, input: Plan): Plan {
  tokens.expect("lateral", "view");
  const isOuter = tokens.accept("outer");
  const { at } = tokens;
  const functionName = tokens.name().toLowerCase();
  const generator = call(
    functionName,
    tokens.inParentheses(() => parseExpressions(tokens)),
    at,
  );
  const name = tokens.sees("as") ? undefined : tokens.alias();
  const hasColumns = tokens.accept("as") || (tokens.seesName() && !tokens.seesClause());
  const columns = hasColumns ? tokens.list(() => tokens.name()) : undefined;
  return { kind: "lateral view", input, generator, isOuter, name, columns, at };
}

function parsePivot(tokens: Tokens, input: Plan): Plan {
  const { at } = tokens;
  tokens.expect("pivot", "(");
  const aggregates = tokens.list(() => ({
    expression: parseExpression(tokens),
    alias: tokens.sees("for") ? undefined : tokens.alias(),
  }));
  tokens.expect("for");
  const column = parseExpression(tokens, VALUE);
  const values = parseInList(tokens);
  return { kind: "pivot", input, column, values, aggregates, at };
}

function parseUnpivot(tokens: Tokens, input: Plan): Plan {
  const { at } = tokens;
  tokens.expect("unpivot");
  const keepsNulls = tokens.accept("include", "nulls");
  tokens.accept("exclude", "nulls");
  tokens.expect("(");
  if (tokens.sees("(")) throw unsupported("UNPIVOT into several value columns", at);
  const value = tokens.name();
  tokens.expect("for");
  const names = [tokens.name(), value] as const;
  return { kind: "unpivot", input, columns: parseInList(tokens), names, keepsNulls, at };
}

/** It ends the clause, too. */
function parseInList(tokens: Tokens): SelectItem[] {
  tokens.expect("in");
  const items = tokens.inParentheses(() => tokens.list(() => parseSelectItem(tokens)));
  tokens.expect(")");
  return items;
}
