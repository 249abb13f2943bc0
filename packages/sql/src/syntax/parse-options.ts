import { invalid } from "../plan/position.js";
import type { Parser } from "./parser.js";

/** `(key = value, ...)`. */
export function parseOptions(parser: Parser): [string, string][] {
  return parser.inParentheses(() => parser.list(() => parseOption(parser)));
}

function parseOption(parser: Parser): [string, string] {
  const key = parser.peek().kind === "string" ? parser.next().value : parser.dottedName().join(".");
  parser.accept("=");
  const sign = parser.accept("-") ? "-" : "";
  if (parser.peek().kind === "number") return [key, sign + parser.next().value];
  if (sign) throw parser.expected("a number");
  return [key, parser.acceptOneOf(["true", "false"]) ?? parseText(parser)];
}

/** A string, or a parameter that stands for one. */
export function parseText(parser: Parser): string {
  const { at, parameters } = parser;
  if (!parser.sees("?") && !parser.sees(":")) return parser.string();
  const given =
    parser.next().key === "?" ? parameters.next(at) : parameters.named(parser.name(), at);
  if (given.kind === "literal" && typeof given.value === "string") return given.value;
  throw invalid("This parameter must be a string.", at);
}
