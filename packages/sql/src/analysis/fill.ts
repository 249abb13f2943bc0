// FILL METHOD, which replaces the nulls in a query's result.
import { oncePerAction } from "../connectors/warnings.js";
import { cast, literal, Mismatch } from "../functions/coercion.js";
import { invalid } from "../plan/position.js";
import { type Attribute, equivalent, type Relation, type Typed } from "../plan/resolved.js";
import type { Fill } from "../plan/tree.js";
import * as types from "../types/sql-types.js";
import type { Context } from "./context.js";
import { checked, resolveScalar } from "./resolve-expression.js";
import { nullsLast, over, Steps } from "./steps.js";
import { inTicks, tickOf, ticksIn } from "./ticks.js";
import { limitsOf } from "./time-bounds.js";

export interface Rows {
  readonly relation: Relation;
  /** The query's columns. */
  readonly shown: readonly Attribute[];
  /** What the rows are in the order of. With nothing, they count as they come. */
  readonly order: readonly Attribute[];
}

const ROW_POSITION: Typed = {
  kind: "operation",
  op: "row position",
  role: "window",
  args: [],
  over: { partitionBy: [], orderBy: [] },
  type: types.BIGINT,
  nullable: false,
  name: "row position",
};

/** The rows with new attributes for `shown`. They keep the old ones too. */
export async function filled(rows: Rows, fill: Fill, context: Context): Promise<Rows> {
  const given = fill.value ?? fill.bound;
  const value = given && (await resolveScalar(given, { context, columns: [] }, "FILL"));
  const steps = new Steps(rows.relation, context);
  return checked("FILL", fill.at, () => {
    const { order, replacementOf } =
      fill.method === "constant" && value
        ? { order: rows.order, replacementOf: (column: Attribute) => constantFor(column, value) }
        : fromNeighbours(rows, fill, value, steps);
    const values = rows.shown.map((column, index) => {
      const isMeant = column.nullable && (fill.columns?.includes(index + 1) ?? true);
      const replacement = isMeant ? replacementOf(column) : undefined;
      return replacement ? steps.call("coalesce", column, replacement) : column;
    });
    const shown = steps.add(...values).map((attribute, index) => {
      const { name, metadata, onUseAsDate, origins } = rows.shown[index];
      return { ...attribute, name, metadata, onUseAsDate, origins };
    });
    return { relation: steps.relation, shown, order };
  });
}

/** Undefined for a column that cannot take it. A cast between a number and a time counts seconds. */
function constantFor(column: Attribute, value: Typed): Typed | undefined {
  const [from, to] = [value.type, column.type];
  const hasText = from.name === "string" || to.name === "string";
  if (!hasText && types.isInstant(from) !== types.isInstant(to)) return undefined;
  try {
    return cast(value, to, true);
  } catch (error) {
    if (error instanceof Mismatch) return undefined;
    throw error;
  }
}

function fromNeighbours(
  rows: Rows,
  fill: Fill,
  bound: Typed | undefined,
  steps: Steps,
): { order: readonly Attribute[]; replacementOf: (column: Attribute) => Typed | undefined } {
  const { call } = steps;
  const groups = (fill.groups ?? []).map((position) => columnAt(rows, position, fill));
  const needsTime = fill.method === "linear" || bound !== undefined || groups.length > 0;
  const timeColumn = needsTime || fill.timeColumn !== undefined ? timeOf(rows, fill) : undefined;
  const given = rows.order.length > 0 ? rows.order : steps.add(ROW_POSITION);
  const within = timeColumn && groups.length > 0 ? [timeColumn, ...given] : given;
  const order = [...groups, ...within];
  const tick = timeColumn && tickOf(timeColumn);
  const time = timeColumn && inTicks(timeColumn, tick, steps);

  /** The value in the nearest row that has both a time and something in the column. */
  const nearest = (value: Typed, column: Typed, side: "before" | "after"): Typed => {
    const tests = [column, ...(time ? [time] : [])].map((one) => call("isnotnull", one));
    const last = call(
      "last",
      call("case", steps.allOf(tests), value),
      literal(types.BOOLEAN, true),
    );
    // Looking back in the reverse order takes linear time on Spark, unlike looking ahead.
    const isBack = side === "after";
    const keys = within.map((key) => ({
      ...nullsLast(key),
      descending: isBack,
      nullsFirst: isBack,
    }));
    return over(last, groups, keys);
  };

  const previous = (column: Attribute): Typed => {
    const value = nearest(column, column, "before");
    if (!time) return value;
    const age = call("abs", call("-", time, nearest(time, column, "before")));
    const isFresh = bound ? isWithin(bound, age, time, tick, steps) : call("isnotnull", time);
    return call("case", isFresh, value);
  };
  const linear = (column: Attribute): Typed | undefined => {
    if (!time || !(types.isNumeric(column.type) || types.isInstant(column.type))) return undefined;
    const [from, to, start, end] = steps.add(
      ...[column, time].flatMap((one) => [
        nearest(one, column, "before"),
        nearest(one, column, "after"),
      ]),
    );
    return between(from, to, call("-", time, start), call("-", end, start), steps);
  };
  const method = fill.method === "linear" ? linear : previous;
  const isFixed = (column: Attribute): boolean => column === timeColumn || groups.includes(column);
  return { order, replacementOf: (column) => (isFixed(column) ? undefined : method(column)) };
}

function isWithin(
  bound: Typed,
  age: Typed,
  time: Typed,
  tick: bigint | undefined,
  { call }: Steps,
): Typed {
  if (bound.type.name !== "year-month interval" || !tick)
    return call("<=", age, ticksIn(bound, tick));
  const asTimestamp = (count: Typed): Typed =>
    call(
      "timestamp_micros",
      tick < 1000n ? call("div", count, 1000n) : call("*", count, tick / 1000n),
    );
  return call("<=", asTimestamp(time), call("+", asTimestamp(call("-", time, age)), bound));
}

/** The value that lies `part / whole` of the way. An integer is cut off towards 0. */
function between(from: Typed, to: Typed, part: Typed, whole: Typed, steps: Steps): Typed {
  const { call } = steps;
  const { type } = from;
  if (types.isInstant(type)) {
    const isDate = type.name === "date";
    const [a, b] = [from, to].map((one) => call(isDate ? "unix_date" : "unix_micros", one));
    return call(
      isDate ? "date_from_unix_date" : "timestamp_micros",
      between(a, b, part, whole, steps),
    );
  }
  const real = (value: Typed): Typed => cast(value, types.DOUBLE);
  // A double cannot hold every BIGINT, so only the step from the first value is one.
  const exact = (value: Typed): Typed =>
    types.isIntegral(type) ? cast(value, types.decimal(20, 0)) : real(value);
  const rise = real(call("-", exact(to), exact(from)));
  const step = call(
    "/",
    call("*", rise, real(part)),
    real(call("if", call("=", whole, 0n), 1n, whole)),
  );
  const sum = call("+", real(from), step);
  if (!types.isIntegral(type)) return cast(sum, type);
  const cut = call("if", call("<", sum, 0n), call("ceil", step), call("floor", step));
  return cast(call("+", exact(from), cut), type);
}

function columnAt({ shown }: Rows, position: number, { at }: Fill): Attribute {
  if (position >= 1 && position <= shown.length) return shown[position - 1];
  throw invalid(`The select list has positions 1 to ${shown.length}, not ${position}.`, at);
}

function timeOf(rows: Rows, fill: Fill): Attribute {
  const isTime = (column: Attribute): boolean =>
    column.type.name !== "date" && tickOf(column) !== undefined;
  const column =
    fill.timeColumn === undefined ? rows.shown.find(isTime) : columnAt(rows, fill.timeColumn, fill);
  if (column && (types.isInstant(column.type) || types.isIntegral(column.type))) return column;
  const reason = "This FILL needs a timestamp or a stored time in the select list.";
  throw invalid(`${reason} TIME_COLUMN can give its position.`, fill.at);
}

/** Warns if the rows may differ in a tag that neither FILL_GROUP nor WHERE holds still. */
export function warnOfCrossing(
  fill: Fill,
  varying: readonly Typed[],
  items: readonly Typed[],
  input: Relation,
  context: Context,
): void {
  if (fill.method === "constant") return;
  const pinned = limitsOf(input).filter(({ op }) => op === "=");
  const still = [
    ...(fill.groups ?? []).map((position) => items[position - 1]),
    ...pinned.map(({ tested }) => tested),
  ];
  const tags = varying
    .filter((value) => value.kind === "attribute" && value.metadata?.get("category") === "TAG")
    .filter((tag) => !still.some((value) => equivalent(value, tag)));
  if (tags.length === 0) return;
  const names = tags.map(({ name }) => `\`${name}\``).join(", ");
  oncePerAction(context.signal)({
    code: "FILL_CROSSES_DEVICES",
    message: `FILL may carry values from one device to the next. Select ${names}, and list the positions after FILL_GROUP.`,
  });
}
