// `session_window(time, gap)`: the rows of a group that follow each other within the gap.
import { spanOf, WINDOW } from "../functions/buckets.js";
import { coerce, Mismatch } from "../functions/coercion.js";
import * as build from "../functions/operations.js";
import { invalid } from "../plan/position.js";
import { type Attribute, attributesIn, type Relation, type Typed } from "../plan/resolved.js";
import { BIGINT, TIMESTAMP } from "../types/sql-types.js";
import { type Context, extend } from "./context.js";
import { AddedColumns } from "./inner-windows.js";
import type { TimeWindow } from "./time-window.js";

export function bindSessionWindow(
  rows: Relation,
  args: readonly Typed[],
  context: Context,
): TimeWindow {
  if (args.length !== 2) throw new Mismatch("it takes a time and a gap");
  const time = coerce(args[0], TIMESTAMP);
  const gap = spanOf(args[1]);
  if (!gap || gap.isMonths || gap.size <= 0n) {
    throw new Mismatch(`${args[1].name} is no gap such as '10 minutes'`);
  }
  const conditions = [build.test("isnotnull", args[0])];
  const relation: Relation = { kind: "filter", input: rows, conditions };
  const window = context.attribute({ name: "session_window", type: WINDOW, nullable: false });
  const withKeys = (keys: readonly Typed[]): Relation =>
    withSessions(relation, { time, gap: gap.size, window }, keys, context);
  return { relation, window, withKeys };
}

function withSessions(
  rows: Relation,
  { time, gap, window }: { time: Typed; gap: bigint; window: Attribute },
  keys: readonly Typed[],
  context: Context,
): Relation {
  const isWindow = ({ id }: Attribute): boolean => id === window.id;
  const partitionBy = keys.filter((key) => !attributesIn(key).some(isWindow));
  if (keys.some((key) => !partitionBy.includes(key) && !attributesIn(key).every(isWindow))) {
    throw invalid("session_window must be a key of its own in GROUP BY, apart from other columns.");
  }
  const micros = build.scalar("unix_micros", BIGINT, time);
  const neighbours = new AddedColumns(rows, context);

  /** The first time of a row's session. Seen from the other end, it is the last. */
  function edge(descending: boolean): Typed {
    const over = { partitionBy, orderBy: [{ ...build.ascending(time), descending }] };
    const before = neighbours.add(build.previous(micros, over, false));
    const distance = build.scalar("abs", BIGINT, build.arithmetic("-", micros, before));
    const isApart = build.test(">", distance, build.long(gap));
    const edges = build.choice(build.test("or", build.test("isnull", before), isApart), micros);
    const nearest = build.operation("aggregate", descending ? "min" : "max", BIGINT, [edges]);
    return build.running(nearest, over, "range");
  }

  const bounds = [edge(false), build.arithmetic("+", edge(true), build.long(gap))];
  const times = bounds.map((bound) => build.scalar("timestamp_micros", TIMESTAMP, bound));
  const value = { ...build.scalar("struct", WINDOW, ...times), name: window.name };
  return extend(neighbours.relation, [{ attribute: window, value }]);
}
