// The two spellings of an as-of join. `asof` is not reserved, so it may also be a table's alias.
import { invalid } from "../plan/position.js";
import { type AsOf, type Join, type JoinType, withoutLastAlias } from "../plan/tree.js";
import { readDuration } from "./parse-duration.js";
import type { Parser } from "./parser.js";

const SIDES: readonly (readonly [JoinType, ...string[]])[] = [
  ["inner"],
  ["inner", "inner"],
  ["left", "left"],
  ["left", "left", "outer"],
];

/** Spark's `[LEFT] ASOF JOIN` or IoTDB's `ASOF [(TOLERANCE 1s)] [LEFT] JOIN`, if one comes next. */
export function parseAsOfWords(parser: Parser): Pick<Join, "type" | "asOf"> | undefined {
  const before = SIDES.find(([, ...words]) => parser.accept(...words, "asof", "join"));
  if (before) return { type: before[0], asOf: { keepsTies: true } };
  if (!parser.accept("asof")) return undefined;
  let tolerance: AsOf["tolerance"];
  if (parser.accept("(", "tolerance")) {
    tolerance = readDuration(parser) ?? parser.expression();
    parser.expect(")");
  }
  const after = SIDES.find(([, ...words]) => parser.accept(...words, "join"));
  if (!after) throw parser.expected("JOIN, INNER JOIN or LEFT JOIN");
  return { type: after[0], asOf: { keepsTies: true, tolerance } };
}

/** Whether the word just read was `asof`, as an alias without AS. */
export function followsBareAsOf(parser: Parser, left: Join["left"]): boolean {
  const isBare = parser.peek(-1).key === "asof" && parser.peek(-2).key !== "as";
  return isBare && withoutLastAlias(left) !== undefined;
}

/** Adds Spark's MATCH_CONDITION, which also settles that `asof` was no alias. */
export function withMatchCondition(parser: Parser, join: Join): Join {
  const { at } = parser;
  if (!parser.accept("match_condition")) return join;
  const left = join.asOf ? join.left : join.asOfAlias && withoutLastAlias(join.left);
  if (!left || (join.type !== "inner" && join.type !== "left")) {
    throw invalid("MATCH_CONDITION belongs to ASOF JOIN or LEFT ASOF JOIN.", at);
  }
  const match = parser.inParentheses(() => parser.expression());
  return { ...join, left, asOfAlias: undefined, asOf: { match, tolerance: join.asOf?.tolerance } };
}
