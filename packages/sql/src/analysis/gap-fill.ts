// `date_bin_gapfill`. Each group's row is repeated for the empty bins that follow it, and the
// first also for those before it, so the input is read only once.
import { floorDivide } from "@tsfile-js/core/internal/time";
import { spanOf } from "../functions/buckets.js";
import { cast, coerce, literal, Mismatch } from "../functions/coercion.js";
import { scalar } from "../functions/operations.js";
import { invalid } from "../plan/position.js";
import * as resolved from "../plan/resolved.js";
import type { Attribute, Relation, Typed } from "../plan/resolved.js";
import {
  type Call,
  type Expression,
  mapOperands,
  type Select,
  type SortKey,
} from "../plan/tree.js";
import { BIGINT, DOUBLE, isIntegral, STRING, TIMESTAMP } from "../types/sql-types.js";
import { type Context, explode, inOrder, type Place } from "./context.js";
import { checked, resolveExpression } from "./resolve-expression.js";
import { nullsLast, over, Steps } from "./steps.js";
import { tickOf } from "./ticks.js";
import { type TimeBounds, timeBounds } from "./time-bounds.js";

/**
 * The calls that fill gaps, and the functions that give their bins. A DataFrame groups by one of
 * them, with the arguments of that function, and may set `fill` in the same `Select`. The second
 * is for DataFrames alone, whose days follow the session's zone.
 */
const BINS = new Map([
  ["date_bin_gapfill", "date_bin"],
  ["time_bucket gapfill", "time_bucket"],
]);

const MOST_ROWS = 100_000_000n;

/** The mean over the calendar's 400 years. No month's start is more than a few days off. */
const MICROS_PER_MONTH = 2_629_746_000_000n;

export interface GapFill {
  /** The grouping key. */
  readonly bin: Typed;
  readonly binOf: (time: Typed) => Typed;
  /** The mean length of a bin, in microseconds. */
  readonly length: bigint;
  readonly bounds: TimeBounds;
}

/** The query with plain bins in place of those that fill gaps, and the calls that it had. */
export function withPlainBins(
  select: Select,
  order: readonly SortKey[],
): { select: Select; order: readonly SortKey[]; calls: Call[] } {
  const calls: Call[] = [];
  const { groupBy, having, items } = select;
  if (!groupBy) return { select, order, calls };
  const plain = (expression: Expression, depth = 0): Expression => {
    // The analysis has yet to refuse an expression that is too deep.
    if (depth > 50) return expression;
    const name = expression.kind === "call" && BINS.get(expression.name);
    if (!name) return mapOperands(expression, (part) => plain(part, depth + 1));
    calls.push({ ...expression, name });
    return { ...expression, name };
  };
  const { keys } = groupBy;
  return {
    select: {
      ...select,
      items: items.map((item) => ({ ...item, expression: plain(item.expression) })),
      groupBy: { ...groupBy, keys: keys === "all" ? keys : keys.map((key) => plain(key)) },
      having: having && plain(having),
    },
    order: order.map((key) => ({ ...key, expression: plain(key.expression) })),
    calls,
  };
}

export async function resolveGapFill(
  calls: readonly Call[],
  keys: readonly Typed[],
  select: Select,
  input: Relation,
  place: Place,
): Promise<GapFill | undefined> {
  if (calls.length === 0) return undefined;
  const [{ name, args, at }] = calls;
  const [bin, ...others] = await inOrder(calls, (call) => resolveExpression(call, place));
  const isSame = (other: Typed): boolean => resolved.equivalent(bin, other);
  if (!others.every(isSame)) throw invalid("A query can fill the gaps of only one bin.", at);
  if (!keys.some(isSame) || select.groupBy?.sets) {
    throw invalid("date_bin_gapfill must be a key of a GROUP BY without subtotals.", at);
  }
  const [width, time, ...rest] = await inOrder(args, (arg) => resolveExpression(arg, place));
  const steps = new Steps(input, place.context);
  return checked("date_bin_gapfill", at, () => {
    const span = spanOf(width);
    if (!span?.size) throw new Mismatch(`the width ${width.name} is not above 0`);
    const origin = rest.map((one) => (isIntegral(one.type) ? timestampAt(time, one) : one));
    return {
      bin,
      binOf: (instant) => steps.call(name, width, instant, ...origin),
      length: span.isMonths ? span.size * MICROS_PER_MONTH : span.size,
      bounds: timeBounds(time, input, steps),
    };
  });
}

/** The groups with a row for each bin. `lift` gives their attributes, which stay the same. */
export function withGapsFilled(
  groups: Relation,
  { bin: key, binOf, length, bounds }: GapFill,
  keys: readonly Typed[],
  lift: (value: Typed) => Typed,
  context: Context,
): Relation {
  const steps = new Steps(groups, context);
  const { call } = steps;
  const output = resolved.outputOf(groups);
  const copies = steps.select(output);
  const copyOf = (value: Typed): Attribute =>
    copies[output.findIndex((attribute) => resolved.equivalent(attribute, lift(value)))];
  const bin = copyOf(key);
  const others = keys.map(copyOf).filter((other) => other !== bin);

  const [next, previous, first, last] = steps.add(
    over(call("lead", bin), others, [nullsLast(bin)]),
    over(call("lag", bin), others, [nullsLast(bin)]),
    bounds.first ? binOf(bounds.first) : over(call("min", bin), [], []),
    bounds.last ? binOf(bounds.last) : over(call("max", bin), [], []),
  );
  // Days and months differ in length, so these go by way of the middle of a bin.
  const micros = (time: Typed): Typed => call("unix_micros", time);
  const binsBetween = (a: Typed, b: Typed): Typed =>
    call("div", call("+", call("-", micros(b), micros(a)), length / 2n), length);
  const binAfter = (count: Typed): Typed => {
    const middle = call("+", call("+", micros(bin), call("*", count, length)), length / 2n);
    return binOf(call("timestamp_micros", middle));
  };
  // A group without a time gets null for both counts, and so stays one row.
  const untilNext = call("-", binsBetween(bin, next), 1n);
  const [before, after] = steps.add(
    call("greatest", call("case", call("isnull", previous), binsBetween(first, bin)), 0n),
    call("greatest", call("coalesce", untilNext, binsBetween(bin, last)), 0n),
  );

  const rows = cast(call("+", call("+", before, after), 1n), DOUBLE);
  const [total] = steps.add(over(call("sum", rows), [], []));
  const end = call("case", call(">", total, MOST_ROWS), refusal(first, last, steps), after);
  const counts = call("sequence", call("-", 0n, before), end);
  const generate = explode(steps.relation, counts, false, context);
  const count = generate.element;

  const isOwn = call("=", count, 0n);
  const columns = output.map((attribute, index) => {
    const copy = copies[index];
    if (copy === bin) return { attribute, value: call("case", isOwn, bin, binAfter(count)) };
    return { attribute, value: others.includes(copy) ? copy : call("case", isOwn, copy) };
  });
  return { kind: "project", input: generate, columns };
}

/** An origin that is a number counts in the unit of the stored time. */
function timestampAt(time: Typed, count: Typed): Typed {
  const nanos = (resolved.constantValueOf(count) as bigint) * (tickOf(time) ?? 1n);
  return literal(TIMESTAMP, floorDivide(nanos, 1000n));
}

function refusal(first: Typed, last: Typed, { call }: Steps): Typed {
  const text = (words: string): Typed => literal(STRING, words);
  const message = call(
    "concat",
    text("Filling the gaps from "),
    coerce(first, STRING),
    text(" to "),
    coerce(last, STRING),
    text(
      " would make over 100 million rows. If one of these times is far off, a bound in WHERE has " +
        "the wrong unit, or a stray row needs one. Otherwise use wider bins: 1m is a minute, 1ms is not.",
    ),
  );
  return scalar("refuse", BIGINT, message);
}

/** An added row has no aggregates, not even a count. */
export function withNulls(value: Typed): Typed {
  if (value.kind === "literal") return value;
  return { ...resolved.mapChildren(value, withNulls), nullable: true };
}
