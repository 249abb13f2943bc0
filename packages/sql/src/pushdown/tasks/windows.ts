// Writes SQL's window functions as frames over the rows of one device, in the order of time.

import {
  comparison,
  type Expression,
  type Frame,
  type WindowFunction,
} from "@tsfile-js/core/internal/tasks";
import { constantValueOf, equivalent, type Operation, type Typed } from "../../plan/resolved.js";
import type { WindowSpec } from "../../plan/tree.js";
import { isFloating, type SqlType } from "../../types/sql-types.js";
import { isOperation, wholeNumberOf } from "../time-buckets.js";
import { call, isNull, type LeafOf, long, nullOf } from "./translate.js";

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
  const { op, args, type, ignoreNulls } = operation;
  const over = operation.over && withoutNumbering(operation.over);
  if (!over?.frame || operation.distinct || operation.filter) return undefined;
  const key = over.orderBy.at(0);
  const micros = key && time.microsOf(key.expression);
  if (over.orderBy.length > 1 || (key && !micros && !time.isIt(key.expression))) return undefined;

  // A descending order is the ascending one seen from the other end.
  const isDescending = key?.descending ?? false;
  const facing = ({ unit, start, end }: Frame): Frame =>
    isDescending ? { unit, start: end && -end, end: start && -start } : { unit, start, end };
  const within = (name: WindowFunction["name"], argument: Expression, frame: Frame): Expression =>
    add({ name, argument, frame: facing(frame) });
  const edgeOf = (edge: "first" | "last", argument: Expression, frame: Frame): Expression => {
    const name = (edge === "first") === isDescending ? "last" : "first";
    return add({ name, argument, frame: facing(frame), ignoresNulls: ignoreNulls });
  };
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
    if (ignoreNulls) {
      if (args.length > 2 || (offset !== 1n && offset !== -1n)) return undefined;
      const side: Frame = offset < 0n ? { unit: "rows", end: -1n } : { unit: "rows", start: 1n };
      return edgeOf(offset < 0n ? "last" : "first", x, side);
    }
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
  return edgeOf(op, x, frame);
}

/** A function that reads one row, which gives null if that row lies in another span of time. */
export function withinBuckets(
  window: WindowFunction,
  buckets: readonly Expression[],
  type: SqlType,
  add: Add,
): Expression {
  return buckets.reduce((result, bucket) => {
    const { argument, ignoresNulls } = window;
    const own = ignoresNulls ? call("if", isNull(argument), long(null), bucket) : bucket;
    const isSame = comparison("=", add({ ...window, argument: own }), bucket);
    return call("if", isSame, result, nullOf(type));
  }, add(window));
}

/** Rows in the order of their `row_number` are in the order that they were numbered in. */
function withoutNumbering(over: WindowSpec<Typed>): WindowSpec<Typed> {
  const { partitionBy, orderBy, frame } = over;
  const key = orderBy.length === 1 && !orderBy[0].descending ? orderBy[0].expression : undefined;
  const numbered = isOperation(key, "row_number") ? key.over : undefined;
  const isAlike =
    numbered?.partitionBy.length === partitionBy.length &&
    numbered.partitionBy.every((part, index) => equivalent(part, partitionBy[index]));
  return isAlike && frame?.unit === "rows" ? { ...over, orderBy: numbered.orderBy } : over;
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
