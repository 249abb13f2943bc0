import { TsFileError } from "@tsfile-js/core";
import { oncePerAction } from "../connectors/warnings.js";
import { literal, unify } from "../functions/coercion.js";
import { invalid } from "../plan/position.js";
import type { Typed } from "../plan/resolved.js";
import { type Join, type SetOperation, withoutLastAlias } from "../plan/tree.js";
import { BOOLEAN } from "../types/sql-types.js";
import { resolveAsOf } from "./as-of-join.js";
import { type Context, named, project, type Resolved } from "./context.js";
import { apply, checked, resolveCondition } from "./resolve-expression.js";
import { type ScopeColumn, lookUp, unknownColumn, visible } from "./scope.js";

const TAKEN_FOR_ALIAS = {
  code: "ASOF_IS_ALIAS",
  message:
    "`asof` is read as a table's alias here, so this is a plain join. For an as-of join, write " +
    "a LEFT ASOF JOIN b MATCH_CONDITION (a.time >= b.time) USING (device).",
};

/** In `a asof join b`, `asof` is the alias of `a` as long as the condition makes sense that way. */
export async function resolveJoin(join: Join, context: Context): Promise<Resolved> {
  const left = join.asOfAlias && withoutLastAlias(join.left);
  if (!left) return resolveSides(join, context);
  const plain = await resolveSides(join, context).catch((error: unknown) => {
    const isUnknown = error instanceof TsFileError && error.code === "UNKNOWN_COLUMN";
    const mayBeAsOf = join.on && (join.type === "inner" || join.type === "left");
    if (!isUnknown || !mayBeAsOf || join.asOfAlias === "used") throw error;
  });
  if (!plain) return resolveSides({ ...join, left, asOf: { keepsTies: true } }, context);
  if (join.asOfAlias === "unused") oncePerAction(context.signal)(TAKEN_FOR_ALIAS);
  return plain;
}

async function resolveSides(join: Join, context: Context): Promise<Resolved> {
  const { type, at } = join;
  const left = await context.resolve(join.left, context);
  const right = await context.resolve(join.right, context);
  const leftColumns = padded(left.columns, type === "right" || type === "full");
  const rightColumns = padded(right.columns, type === "left" || type === "full");
  const both = [...leftColumns, ...rightColumns];

  const find = (side: readonly ScopeColumn[], name: string): ScopeColumn => {
    const column = lookUp(side, [name], at);
    if (!column) throw unknownColumn(side, [name], at);
    return column;
  };
  const shared =
    join.using === "natural"
      ? visible(leftColumns)
          .map(({ name }) => name)
          .filter((name) => lookUp(rightColumns, [name], at))
      : (join.using ?? []);
  const pairs = shared.map((name) => [find(leftColumns, name), find(rightColumns, name)]);
  const call = (name: string, args: readonly Typed[]): Typed =>
    checked("USING", at, () => apply(name, args, context));
  const allOf = (all: readonly Typed[]): Typed =>
    all.length > 1 ? call("and", all) : (all.at(0) ?? literal(BOOLEAN, true));
  const tests = pairs.map(([a, b]) => call("=", [a.value, b.value]));
  const on = join.on
    ? await resolveCondition(join.on, { context, columns: both }, "ON")
    : allOf(tests);
  const plain = { kind: "join", type, left: left.relation, right: right.relation, on } as const;
  const relation = join.asOf
    ? await resolveAsOf(plain, join.asOf, { context, columns: both }, at)
    : plain;

  const kept = type === "semi" || type === "anti" ? leftColumns : both;
  if (pairs.length === 0) return { relation, columns: kept };
  // USING columns come first and once. Each side's own copy can still be reached by a qualified
  // name.
  const merged = pairs.map(([a, b]) => {
    if (type === "full") return context.compute(call("coalesce", [a.value, b.value]), a.name);
    return context.compute(type === "right" ? b.value : a.value, a.name);
  });
  const paired = new Set(pairs.flat());
  const rest = kept
    .filter((column) => !paired.has(column) || isReachable(column))
    .map((column) => (paired.has(column) ? { ...column, hidden: true } : column));
  const carried = rest.map(({ value }) => ({ attribute: value, value }));
  return {
    relation: project(relation, [...merged, ...carried]).relation,
    columns: [...merged.map(({ attribute }) => named(attribute)), ...rest],
  };
}

/** Whether a column can still be named once it is hidden: by its table or by its DataFrame. */
function isReachable({ qualifier, value }: ScopeColumn): boolean {
  return qualifier !== undefined || value.origins !== undefined;
}

/** An outer join fills the side without a match with nulls. */
function padded(columns: readonly ScopeColumn[], isPadded: boolean): readonly ScopeColumn[] {
  if (!isPadded) return columns;
  return columns.map((column) => ({ ...column, value: { ...column.value, nullable: true } }));
}

export async function resolveSet(set: SetOperation, context: Context): Promise<Resolved> {
  const left = await context.resolve(set.left, context);
  const right = await context.resolve(set.right, context);
  const [first, second] = [visible(left.columns), visible(right.columns)];
  const word = set.operator.toUpperCase();
  if (first.length !== second.length) {
    throw invalid(
      `The sides of ${word} have ${first.length} and ${second.length} columns.`,
      set.at,
    );
  }
  const pairs = first.map(({ value }, index) =>
    checked(word, set.at, () => unify([value, second[index].value])),
  );
  const top = project(
    left.relation,
    pairs.map(([a, b], index) => {
      const nullable = a.nullable || (set.operator === "union" && b.nullable);
      return context.compute({ ...a, nullable }, first[index].name);
    }),
  );
  const bottom = project(
    right.relation,
    pairs.map(([, b]) => context.compute(b)),
  );
  const { operator, all } = set;
  return {
    relation: { kind: "set", operator, all, left: top.relation, right: bottom.relation },
    columns: top.columns,
  };
}
