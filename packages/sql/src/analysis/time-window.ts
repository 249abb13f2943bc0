import { WINDOW } from "../functions/buckets.js";
import { coerce, Mismatch, option } from "../functions/coercion.js";
import { textOf } from "../functions/definition.js";
import type { Attribute, Relation, Typed } from "../plan/resolved.js";
import { unitOf } from "../plan/stored-time.js";
import { parseDuration } from "../syntax/parse-interval.js";
import { commonDivisor } from "../types/instants.js";
import { arrayOf, BIGINT, TIMESTAMP } from "../types/sql-types.js";
import { type Context, explode, extend } from "./context.js";
import { apply } from "./resolve-expression.js";

export interface TimeWindow {
  readonly relation: Relation;
  readonly window: Attribute;
  /** Set if the window depends on the other keys of GROUP BY. Only its result has the column. */
  readonly withKeys?: (keys: readonly Typed[]) => Relation;
}

/** `window(time, length, slide, start)`: a row for each window that holds the time. */
export function bindTimeWindow(
  rows: Relation,
  args: readonly Typed[],
  context: Context,
): TimeWindow {
  if (args.length < 2 || args.length > 4) throw new Mismatch("it takes 2 to 4 arguments");
  const time = coerce(args[0], TIMESTAMP);
  const [length, slide = length, origin = 0n] = args.slice(1).map(microsOf);
  if (slide <= 0n || slide > length || origin >= slide || -origin >= slide) {
    throw new Mismatch(
      "the slide must be above 0 and at most the length, and the start less than the slide",
    );
  }

  const call = {
    kind: "operation",
    op: "window",
    role: "scalar",
    name: "window",
    nullable: false,
    args: [time, ...[length, slide, origin].map((micros) => option(BIGINT, micros))],
  } as const;
  const input: Relation = {
    kind: "filter",
    input: rows,
    conditions: [apply("isnotnull", [unitOf(args[0]) ? args[0] : time], context)],
  };

  if (slide === length) {
    const only = context.compute({
      ...call,
      type: WINDOW,
      period: commonDivisor(slide, origin),
    });
    return { relation: extend(input, [only]), window: only.attribute };
  }
  const relation = explode(input, { ...call, type: arrayOf(WINDOW) }, false, context);
  return { relation, window: relation.element };
}

function microsOf(value: Typed): bigint {
  const micros = parseDuration(textOf(value) ?? "");
  if (micros === undefined) throw new Mismatch(`${value.name} is no duration such as '10 minutes'`);
  return micros;
}
