// The first and the last instant that a WHERE clause lets through.
import { cast, coerce, literal } from "../functions/coercion.js";
import * as resolved from "../plan/resolved.js";
import type { Attribute, Relation, Typed } from "../plan/resolved.js";
import { DATE, INT, isIntegral, isNumeric, TIMESTAMP } from "../types/sql-types.js";
import type { Steps } from "./steps.js";

export interface TimeBounds {
  readonly first?: Typed;
  readonly last?: Typed;
}

/** `tested op limit`, where the limit is the same in all rows. */
export interface Limit {
  readonly op: string;
  readonly tested: Typed;
  readonly limit: Typed;
}

export const MIRRORED: Partial<Record<string, string>> = {
  "=": "=",
  ">=": "<=",
  ">": "<",
  "<=": ">=",
  "<": ">",
};

/** These keep the order of their first argument. */
const CONVERSIONS = /^(timestamp_(seconds|millis|micros)|cast|identity)$/;

/** The comparisons with constants that the filters at the top of a relation join by AND. */
export function limitsOf(relation: Relation): Limit[] {
  if (relation.kind !== "filter") return [];
  const own = relation.conditions.flatMap(resolved.conjunctsOf).flatMap((test): Limit[] => {
    if (test.kind !== "operation") return [];
    const [a, b, c, d] = test.args;
    if (test.op === "between") return [...limitIn(">=", a, b), ...limitIn("<=", c, d)];
    return limitIn(test.op, a, b);
  });
  return [...own, ...limitsOf(relation.input)];
}

function limitIn(op: string, a: Typed, b: Typed): Limit[] {
  const mirrored = MIRRORED[op];
  const isFixed = (value: Typed): boolean =>
    !resolved.contains(value, (part) => part.kind === "attribute" || resolved.isRandom(part));
  if (!mirrored) return [];
  if (isFixed(b)) return [{ op, tested: a, limit: b }];
  return isFixed(a) ? [{ op: mirrored, tested: b, limit: a }] : [];
}

export function timeBounds(time: Typed, input: Relation, steps: Steps): TimeBounds {
  const limits = limitsOf(input);
  const boundOf = (sign: ">" | "<"): Typed | undefined => {
    const instants = limits
      .filter(({ op }) => op === "=" || op.startsWith(sign))
      .flatMap((limit) => instantAt(limit, sign === ">" ? 1n : -1n, time, steps) ?? []);
    if (instants.length < 2) return instants.at(0);
    return steps.call(sign === ">" ? "greatest" : "least", ...instants);
  };
  return { first: boundOf(">"), last: boundOf("<") };
}

/** The instant nearest to the limit that passes it, if it is a limit of this time. */
function instantAt(
  { op, tested, limit }: Limit,
  inwards: bigint,
  time: Typed,
  { call }: Steps,
): Typed | undefined {
  const step = op.endsWith("=") ? 0n : inwards;
  const timestamp = coerce(time, TIMESTAMP);
  if (resolved.equivalent(tested, timestamp)) {
    return call("timestamp_micros", call("+", call("unix_micros", limit), step));
  }
  const column = columnUnder(time);
  const bare = tested.kind === "operation" && tested.op === "cast" ? tested.args[0] : tested;
  if (!column || !resolved.equivalent(bare, column)) return undefined;

  let value: Typed;
  if (column.type.name === DATE.name && limit.type.name === DATE.name) {
    value = call("date_add", limit, literal(INT, step));
  } else if (isIntegral(column.type) && isNumeric(limit.type)) {
    const isUp = inwards > 0n === (step === 0n);
    const whole = isIntegral(limit.type) ? limit : call(isUp ? "ceil" : "floor", limit);
    value = cast(call("+", whole, step), column.type);
  } else {
    return undefined;
  }
  const replaced = (part: Typed): Typed =>
    part.kind === "attribute" ? value : resolved.mapChildren(part, replaced);
  return replaced(timestamp);
}

function columnUnder(time: Typed): Attribute | undefined {
  if (time.kind === "attribute") return time;
  const isConverted = time.kind === "operation" && CONVERSIONS.test(time.op);
  return isConverted ? columnUnder(time.args[0]) : undefined;
}
