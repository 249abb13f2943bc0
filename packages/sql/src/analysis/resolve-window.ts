import { invalid, unsupported } from "../plan/position.js";
import type { Operation, Typed } from "../plan/resolved.js";
import type { Call, Expression, FrameBound, SortKey, WindowSpec } from "../plan/tree.js";
import { MICROS_PER_DAY } from "../types/instants.js";
import { isInstant, isIntegral, isNumeric } from "../types/sql-types.js";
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
      given.frame?.unit === "range" && orderBy.length === 1
        ? orderBy[0].expression.type
        : undefined;
    const isSpan = value.type.name === "day-time interval" && key !== undefined && isInstant(key);
    const isCount =
      isIntegral(value.type) && (given.frame?.unit !== "range" || (key && isNumeric(key)));
    if (value.kind !== "literal" || Number(value.value ?? -1) < 0 || !(isSpan || isCount)) {
      const what =
        "A frame bound other than a count of rows, or a distance along one number or time,";
      throw unsupported(what, offset.at);
    }
    // Spark counts such days on the calendar, where they need not be of one length.
    if (
      isSpan &&
      (value.value as bigint) >= MICROS_PER_DAY &&
      place.context.zone.fixed === undefined
    ) {
      throw unsupported(
        "A frame of a day or more, in a time zone that is no fixed offset,",
        offset.at,
      );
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
  return { spec, label };
}

/** The inside of OVER, which Spark and DuckDB spell alike. */
export function windowText(
  spec: WindowSpec<Typed>,
  text: (value: Typed) => string,
  { offsetText = text, keyText = text } = {},
): string {
  const { partitionBy, orderBy, frame } = spec;
  const bound = ({ side, offset }: FrameBound<Typed>): string =>
    side === "current"
      ? "CURRENT ROW"
      : `${offset ? offsetText(offset) : "UNBOUNDED"} ${side.toUpperCase()}`;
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
