// DuckDB plans large expressions very slowly. These rewrites keep that linear in their size.
import { oncePer } from "@tsfile-js/core/internal/collections";
import { tooComplex } from "../../plan/position.js";
import { childrenOf, type Operation, type Typed } from "../../plan/resolved.js";
import { each, member, pack, when } from "./sql-text.js";

/** A longer argument is not written twice. A shorter one is, since a lambda costs time per row. */
const LONGEST_REPEATED = 500;

/** These have their first operand among their arguments twice, since each use has its own cast. */
const TAKE_OPERAND_TWICE = ["between", "nullif"];

/** DuckDB's time to plan nested lambdas grows with the square of their depth. */
const MOST_NESTED_LAMBDAS = 100;

const LEVELS_IN_VIEW = 32;

const nestedLambdas = new WeakMap<Typed, number>();

/**
 * A scalar operation's SQL. Most spellings repeat their arguments, which nested would multiply
 * the text, so long ones are computed first and handed to a lambda.
 */
export function withoutRepeats(
  operation: Operation,
  texts: readonly string[],
  translate: (texts: readonly string[]) => string,
): string {
  const { op, args } = operation;
  const isRepeating = repeatsLongText(op, texts, translate);
  const below = args.reduce((most, arg) => Math.max(most, nestedLambdas.get(arg) ?? 0), 0);
  nestedLambdas.set(operation, below + Number(isRepeating));
  if (!isRepeating) return translate(texts);
  if (below >= MOST_NESTED_LAMBDAS) throw tooComplex(undefined);

  // Literals stay in place, because some of DuckDB's functions take only constants.
  const computed = new Map(args.map((arg, index) => [arg, texts[index]]));
  for (const arg of args) if (arg.kind === "literal") computed.delete(arg);
  const places = new Map([...computed.keys()].map((arg, place) => [arg, place]));
  const parts = [...computed.values()];
  const isAlone = parts.length === 1;
  const results = each(`[${isAlone ? parts[0] : pack(parts)}]`, (element) =>
    translate(
      args.map((arg, index) => {
        const place = places.get(arg);
        if (place === undefined) return texts[index];
        return isAlone ? element : member(element, place);
      }),
    ),
  );
  return `${results}[1]`;
}

/** Tries the spelling with a mark in the place of each long argument. */
function repeatsLongText(
  op: string,
  texts: readonly string[],
  translate: (texts: readonly string[]) => string,
): boolean {
  if (texts.every((text) => text.length <= LONGEST_REPEATED)) return false;
  if (TAKE_OPERAND_TWICE.includes(op) && texts[0].length > LONGEST_REPEATED) return true;
  const marked = texts.map((text, index) => (text.length > LONGEST_REPEATED ? `#${index}#` : text));
  const marks = translate(marked).match(/#\d+#/g) ?? [];
  return new Set(marks).size < marks.length;
}

/**
 * DuckDB's search for common subexpressions is cubic in their depth, but it does not look into a
 * CASE. So every few levels are put in one, whose test it cannot fold away.
 */
export function hiddenIfDeep(sql: string, operation: Operation): string {
  // A condition must stay in view, as it may hold a join's keys.
  const isPlain = operation.role === "scalar" && !["and", "="].includes(operation.op);
  return isPlain && heightOf(operation) % LEVELS_IN_VIEW === 0 ? when("random() >= 0", sql) : sql;
}

const heightOf = oncePer((operation: Operation): number => {
  const below = childrenOf(operation).filter((child) => child.kind === "operation");
  return 1 + below.reduce((most, child) => Math.max(most, heightOf(child)), 0);
});
