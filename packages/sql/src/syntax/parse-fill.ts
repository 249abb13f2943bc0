import { invalid } from "../plan/position.js";
import { ALL_COLUMNS, type Fill, type Plan } from "../plan/tree.js";
import { readDuration } from "./parse-duration.js";
import { type Parser, VALUE } from "./parser.js";

/** The query with the FILL clause that follows it, if one does. */
export function parseFill(parser: Parser, query: Plan): Plan {
  const { at } = parser;
  if (!parser.accept("fill", "method")) return query;
  const fill = { ...parseMethod(parser), at };
  if (query.kind === "select" && !query.fill) return { ...query, fill };
  return { kind: "select", input: query, items: [{ expression: ALL_COLUMNS }], fill, at };
}

function parseMethod(parser: Parser): Fill {
  const method = parser.acceptOneOf(["previous", "linear", "constant"] as const);
  if (!method) throw parser.expected("PREVIOUS, LINEAR or CONSTANT");
  if (method === "constant") return { method, value: parser.expression(VALUE) };
  if (method === "linear" && parser.sees("time_bound")) {
    throw invalid("Only FILL METHOD PREVIOUS takes a TIME_BOUND.", parser.at);
  }
  const hasBound = parser.accept("time_bound");
  const bound = hasBound ? readDuration(parser) : undefined;
  if (hasBound && !bound) throw parser.expected("a duration such as 5m");
  const timeColumn = parser.accept("time_column") ? parsePosition(parser) : undefined;
  const groups = parser.accept("fill_group") ? parser.list(() => parsePosition(parser)) : undefined;
  return { method, bound, timeColumn, groups };
}

function parsePosition(parser: Parser): number {
  const { kind, value } = parser.peek();
  if (kind !== "number" || !/^\d+$/.test(value)) throw parser.expected("a column's position");
  return Number(parser.next().value);
}
