// Writes SQL's window functions as frames over the rows of one device, in the order of time.

import {
  comparison,
  type Expression,
  type Frame,
  type WindowFunction,
} from "@tsfile-js/core/internal/tasks";
import { constantValueOf, type Operation, type Typed } from "../../plan/resolved.js";
import type { WindowSpec } from "../../plan/tree.js";
import { isFloating } from "../../types/sql-types.js";
import { wholeNumberOf } from "../time-buckets.js";
import { call, type LeafOf, long } from "./translate.js";

/** Adds a function to the pipeline, and gives its result. */
type Add = (window: WindowFunction) => Expression;

/** `time` tells the time column, and the microseconds in its tick if it is given as a timestamp. */
export function windowOf(
  operation: Operation,
  translate: LeafOf,
  time: {
    readonly isIt: (value: Typed) => boolean;
    readonly microsOf: (value: Typed) => bigint | undefined;
  },
  add: Add,
): Expression | undefined {
  const { op, args, over, type } = operation;
  if (!over?.frame || operation.distinct || operation.filter || operation.ignoreNulls)
    return undefined;
  const key = over.orderBy.at(0);
  const micros = key && time.microsOf(key.expression);
  if (over.orderBy.length > 1 || (key && !micros && !time.isIt(key.expression))) return undefined;

  // A descending order is the ascending one seen from the other end.
  const isDescending = key?.descending ?? false;
  const facing = ({ unit, start, end }: Frame): Frame =>
    isDescending ? { unit, start: end && -end, end: start && -start } : { unit, start, end };
  const within = (name: WindowFunction["name"], argument: Expression, frame: Frame): Expression =>
    add({ name, argument, frame: facing(frame) });
  const rowsIn = (frame: Frame): Expression => within("count", long(1n), frame);

  if (op === "row_number") return rowsIn({ unit: "rows", end: 0n });
  if (op === "rank") return call("add", rowsIn({ unit: "time", end: -1n }), long(1n));

  const translated = args.map(translate);
  if (!translated.every((arg) => arg !== undefined) || translated.length === 0) return undefined;
  const [x] = translated;
  if (op === "lag" || op === "lead") {
    const steps = args.length > 1 ? wholeNumberOf(args[1]) : 1n;
    if (steps === undefined) return undefined;
    const offset = op === "lag" ? -steps : steps;
    const frame: Frame = { unit: "rows", start: offset, end: offset };
    const value = within("first", x, frame);
    if (args.length < 3) return value;
    return call("if", comparison("=", rowsIn(frame), long(0n)), translated[2], value);
  }

  const frame = frameOf(over.frame, micros);
  if (
    !frame ||
    args.length > 1 ||
    (!key && frame.unit === "rows" && (frame.start ?? frame.end) !== undefined)
  ) {
    return undefined;
  }
  if (op === "count" || op === "sum" || op === "min" || op === "max") return within(op, x, frame);
  if (op === "avg" && type.name === "double") {
    const sum = within("sum", isFloating(args[0].type) ? x : call("widen", x), frame);
    return call("divide", sum, call("widen", within("count", x, frame)));
  }
  if (!key || (op !== "first" && op !== "last")) return undefined;
  return within((op === "first") === isDescending ? "last" : "first", x, frame);
}

/** `micros` is the length of a tick if the order is by a timestamp, whose offsets are intervals. */
function frameOf(
  { unit, start, end }: NonNullable<WindowSpec<Typed>["frame"]>,
  micros = 1n,
): Frame | undefined {
  const tick = unit === "range" ? micros : 1n;
  const offsets = [start, end].map(({ side, offset }) => {
    if (side === "current") return 0n;
    if (!offset) return undefined;
    const length = constantValueOf(offset) as bigint;
    const fits = length % tick === 0n && length < 2n ** 62n;
    return fits ? (side === "preceding" ? -length : length) / tick : null;
  });
  const [from, to] = offsets;
  if (from === null || to === null) return undefined;
  return { unit: unit === "rows" ? "rows" : "time", start: from, end: to };
}
