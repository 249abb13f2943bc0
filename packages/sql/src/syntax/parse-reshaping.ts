// Parses LATERAL VIEW, PIVOT and UNPIVOT, which follow a table in FROM.
import { unsupported } from "../plan/position.js";
import { call, type Plan, type SelectItem } from "../plan/tree.js";
import { parseAlias, type Parser, parseSelectItem, VALUE } from "./parser.js";

export function parseReshaping(parser: Parser, input: Plan): Plan | undefined {
  if (parser.sees("lateral", "view")) return parseLateralView(parser, input);
  if (parser.sees("pivot")) return parseAlias(parser, parsePivot(parser, input));
  return parser.sees("unpivot") ? parseAlias(parser, parseUnpivot(parser, input)) : undefined;
}

function parseLateralView(parser: Parser, input: Plan): Plan {
  parser.expect("lateral", "view");
  const isOuter = parser.accept("outer");
  const { at } = parser;
  const functionName = parser.name().toLowerCase();
  const generator = call(
    functionName,
    parser.inParentheses(() => parser.expressions()),
    at,
  );
  const name = parser.sees("as") ? undefined : parser.alias();
  const hasColumns = parser.accept("as") || (parser.seesName() && !parser.seesClause());
  const columns = hasColumns ? parser.list(() => parser.name()) : undefined;
  return { kind: "lateral view", input, generator, isOuter, name, columns, at };
}

function parsePivot(parser: Parser, input: Plan): Plan {
  const { at } = parser;
  parser.expect("pivot", "(");
  const aggregates = parser.list(() => ({
    expression: parser.expression(),
    alias: parser.sees("for") ? undefined : parser.alias(),
  }));
  parser.expect("for");
  const column = parser.expression(VALUE);
  const values = parser.accept(")") ? undefined : parseInList(parser);
  return { kind: "pivot", input, column, values, aggregates, at };
}

function parseUnpivot(parser: Parser, input: Plan): Plan {
  const { at } = parser;
  parser.expect("unpivot");
  const keepsNulls = parser.accept("include", "nulls");
  parser.accept("exclude", "nulls");
  parser.expect("(");
  if (parser.sees("(")) throw unsupported("UNPIVOT into several value columns", at);
  const value = parser.name();
  parser.expect("for");
  const names = [parser.name(), value] as const;
  return { kind: "unpivot", input, columns: parseInList(parser), names, keepsNulls, at };
}

/** Also consumes the parenthesis that closes the PIVOT or UNPIVOT clause. */
function parseInList(parser: Parser): SelectItem[] {
  parser.expect("in");
  const items = parser.inParentheses(() => parser.list(() => parseSelectItem(parser)));
  parser.expect(")");
  return items;
}
