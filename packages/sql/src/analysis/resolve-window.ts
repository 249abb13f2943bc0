import { NANOS_PER, type Zone } from "@tsfile-js/core/internal/time";
import { literal } from "../functions/coercion.js";
import { fromStoredTime, relyOnUnit } from "../functions/stored-times.js";
import { invalid, type Position, unsupported } from "../plan/position.js";
import { type Operation, optionOf, type Typed } from "../plan/resolved.js";
import { unitOf } from "../plan/stored-time.js";
import type { Call, Expression, FrameBound, SortKey, WindowSpec } from "../plan/tree.js";
import { MICROS_PER_DAY } from "../types/instants.js";
import { BIGINT, isInstant, isIntegral, isNumeric } from "../types/sql-types.js";
import { inOrder, type Place } from "./context.js";

/** A call's window, with its frame spelt out, and Spark's text for it. */
export async function resolveWindow(
  { name, at, args }: Call,
  over: WindowSpec | string,
  role: Operation["role"],
  place: Place,
  resolve: (expression: Expression) => Promise<Typed>,
): Promise<{ spec: WindowSpec<Typed>; label: string }> {
  const given = typeof over === "string" ? place.windows?.get(over.toLowerCase()) : over;
  if (!given) throw invalid("The WINDOW clause does not define this call's window.", at);
  if (role === "window" && given.orderBy.length === 0) {
    throw invalid(`${name} needs a window with ORDER BY.`, at);
  }
  const takesFrame = role !== "window" || name === "nth_value";
  if (!takesFrame && given.frame) throw unsupported(`A window frame for ${name}`, at);
  const partitionBy = await inOrder(given.partitionBy, resolve);
  const orderBy = await inOrder(given.orderBy, async (key) => ({
    ...key,
    expression: await resolve(key.expression),
  }));

  const resolveBound = async ({ side, offset }: FrameBound): Promise<FrameBound<Typed>> => {
    if (!offset) return { side };
    const value = await resolve(offset);
    const key =
      given.frame?.unit === "range" && orderBy.length === 1 ? orderBy[0].expression : undefined;
    const isTime = key !== undefined && (isInstant(key.type) || unitOf(key) !== undefined);
    const isSpan = value.type.name === "day-time interval" && isTime;
    const isCount =
      isIntegral(value.type) && (given.frame?.unit !== "range" || (key && isNumeric(key.type)));
    if (value.kind !== "literal" || Number(value.value ?? -1) < 0 || !(isSpan || isCount)) {
      const what =
        "A frame bound other than a count of rows, or a distance along one number or time,";
      throw unsupported(what, offset.at);
    }
    return { side, offset: value };
  };
  const isOrdered = orderBy.length > 0;
  const { unit, start, end } = given.frame ?? {
    unit: isOrdered && takesFrame ? "range" : "rows",
    start: { side: "preceding" },
    end: { side: isOrdered ? "current" : "following" },
  };
  if ((start.side === "following" && !start.offset) || (end.side === "preceding" && !end.offset)) {
    throw invalid("This window frame ends before it starts.", at);
  }
  const frame = { unit, start: await resolveBound(start), end: await resolveBound(end) };
  const spec = { partitionBy, orderBy, frame };

  let label = windowText(spec, (value) => value.name);
  if (name === "lag" || name === "lead") {
    // Spark shows these with a frame of the one row that they read.
    const offset = args.length > 1 ? Number((await resolve(args[1])).name) : 1;
    const bound = `${name === "lag" ? -offset : offset} FOLLOWING`;
    label = `${windowText({ partitionBy, orderBy }, (value) => value.name)} ROWS BETWEEN ${bound} AND ${bound}`;
  }
  return { spec: alongStoredTime(spec, place.context.zone, at), label };
}

/** Whether a bound has days of the calendar, which Spark lets differ in length. */
export function countsCalendarDays({ offset }: FrameBound<Typed>, zone: Zone): boolean {
  if (zone.fixed !== undefined || offset?.type.name !== "day-time interval") return false;
  return (optionOf(offset) as bigint) >= MICROS_PER_DAY;
}

/** Puts a frame's intervals in the unit of the stored time that orders it, if they have one length. */
function alongStoredTime(
  spec: WindowSpec<Typed>,
  zone: Zone,
  at: Position | undefined,
): WindowSpec<Typed> {
  const { frame, orderBy } = spec;
  const bounds = frame ? [frame.start, frame.end] : [];
  const isSpan = ({ offset }: FrameBound<Typed>): boolean =>
    offset?.type.name === "day-time interval";
  const unit = bounds.some(isSpan) ? unitOf(orderBy[0].expression) : undefined;
  if (!frame || !unit) return spec;
  const [key] = orderBy;

  if (bounds.some((bound) => countsCalendarDays(bound, zone))) {
    if (bounds.some((bound) => bound.offset && !isSpan(bound))) {
      throw unsupported("A frame between a number and an interval of days", at);
    }
    return { ...spec, orderBy: [{ ...key, expression: fromStoredTime(key.expression) }] };
  }
  relyOnUnit(key.expression);
  const inTicks = (bound: FrameBound<Typed>, inwards: FrameBound["side"]): FrameBound<Typed> => {
    if (!bound.offset || !isSpan(bound)) return bound;
    // A bound between two ticks moves to the one inside the frame.
    const nanos = (optionOf(bound.offset) as bigint) * NANOS_PER.us;
    const extra = bound.side === inwards ? NANOS_PER[unit] - 1n : 0n;
    return { ...bound, offset: literal(BIGINT, (nanos + extra) / NANOS_PER[unit]) };
  };
  const [start, end] = [inTicks(frame.start, "following"), inTicks(frame.end, "preceding")];
  return { ...spec, frame: { ...frame, start, end } };
}

interface WindowSpelling {
  readonly offsetText?: (offset: Typed, side: FrameBound["side"]) => string;
  readonly keyText?: (key: Typed) => string;
}

/** The inside of OVER, which Spark and DuckDB spell alike. */
export function windowText(
  spec: WindowSpec<Typed>,
  text: (value: Typed) => string,
  { offsetText = text, keyText = text }: WindowSpelling = {},
): string {
  const { partitionBy, orderBy, frame } = spec;
  const bound = ({ side, offset }: FrameBound<Typed>): string =>
    side === "current"
      ? "CURRENT ROW"
      : `${offset ? offsetText(offset, side) : "UNBOUNDED"} ${side.toUpperCase()}`;
  const parts: string[] = [];
  if (partitionBy.length > 0) parts.push(`PARTITION BY ${partitionBy.map(text).join(", ")}`);
  if (orderBy.length > 0) parts.push(orderText(orderBy, keyText));
  if (frame)
    parts.push(`${frame.unit.toUpperCase()} BETWEEN ${bound(frame.start)} AND ${bound(frame.end)}`);
  return parts.join(" ");
}

export function orderText(keys: readonly SortKey<Typed>[], text: (value: Typed) => string): string {
  const parts = keys.map(
    ({ expression, descending, nullsFirst }) =>
      `${text(expression)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`,
  );
  return `ORDER BY ${parts.join(", ")}`;
}
