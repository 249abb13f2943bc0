// Moves filters, limits and aggregates into scans, and drops the columns that nothing reads.
import * as resolved from "../plan/resolved.js";
import type { Attribute, Computed, Relation, Typed } from "../plan/resolved.js";
import { hasWindow } from "./projections.js";
import { narrowed, narrowedSides, withFilter } from "./push-filter.js";
import { fromSummaries } from "./push-summary.js";

const MOST_PUSHED_APART = 1000;

export function pushDown(relation: Relation): Relation {
  return rewrite(relation, resolved.outputOf(relation));
}

/** `readers` are the expressions above that read from this relation. */
function rewrite(relation: Relation, readers: readonly Typed[]): Relation {
  const needed = new Set(readers.flatMap(resolved.attributesIn).map(({ id }) => id));
  const isNeeded = ({ attribute }: Pick<Computed, "attribute">): boolean =>
    needed.has(attribute.id);
  switch (relation.kind) {
    case "values":
      return relation;
    case "scan":
      return { ...relation, columns: relation.columns.filter(isNeeded) };
    case "project": {
      const columns = relation.columns.filter(isNeeded).map(rewriteColumn);
      return { ...relation, columns, input: rewrite(relation.input, valuesOf(columns)) };
    }
    case "aggregate": {
      const keys = relation.keys.map(rewriteColumn);
      const columns = relation.columns.filter(isNeeded).map(rewriteColumn);
      const input = rewrite(relation.input, valuesOf([...keys, ...columns]));
      const aggregate = { ...relation, keys, columns, input };
      return fromSummaries(aggregate) ?? aggregate;
    }
    case "filter":
      return rewriteFilter(relation, readers);
    case "limit": {
      const { limit, offset } = relation;
      const input = rewrite(relation.input, readers);
      const whole = withOffset(input, offset, limit);
      if (whole) return whole;
      const limited = limit === undefined ? undefined : withLimit(input, limit + offset);
      return limited?.isExact && offset === 0
        ? limited.relation
        : { ...relation, input: limited?.relation ?? input };
    }
    case "sort": {
      const keys = relation.keys.map((key) => key.expression);
      return { ...relation, input: rewrite(relation.input, [...readers, ...keys]) };
    }
    case "generate": {
      const list = rewriteSubqueries(relation.list);
      return { ...relation, list, input: rewrite(relation.input, [...readers, list]) };
    }
    case "distinct": {
      const input = pushDown(relation.input);
      const keys = resolved.outputOf(input).map((attribute) => ({ attribute, value: attribute }));
      const grouped =
        keys.length > 0 && fromSummaries({ kind: "aggregate", input, keys, columns: [] });
      return grouped || { ...relation, input };
    }
    case "set": {
      // Only UNION ALL does not compare whole rows.
      const isPlain = relation.operator === "union" && relation.all;
      const wanted = resolved.outputOf(relation).map(({ id }) => !isPlain || needed.has(id));
      const keep = (side: Relation): Attribute[] =>
        resolved.outputOf(side).filter((_, i) => wanted[i]);
      const [left, right] = [relation.left, relation.right].map((side) =>
        rewrite(side, keep(side)),
      );
      return { ...relation, left, right };
    }
    case "join": {
      const on = rewriteSubqueries(relation.on);
      const all = [...readers, on, ...(relation.match ? [relation.match] : [])];
      const [left, right] = narrowedSides(relation).map((side) => rewrite(side, all));
      return { ...relation, on, left, right };
    }
  }
}

function rewriteFilter(
  filter: Extract<Relation, { kind: "filter" }>,
  readers: readonly Typed[],
): Relation {
  let { input } = filter;
  const conditions: Typed[] = [];
  for (const condition of filter.conditions) {
    const tests = resolved.conjunctsOf(condition);
    // Each test that is pushed by itself copies the scan's list of filters.
    const whole = tests.length > MOST_PUSHED_APART ? withFilter(input, condition) : undefined;
    input = whole ?? input;
    for (const test of whole ? [] : tests) {
      const filtered = withFilter(input, test);
      input = filtered ?? narrowed(input, test);
      if (!filtered) conditions.push(rewriteSubqueries(test));
    }
  }
  input = rewrite(input, [...readers, ...conditions]);
  return conditions.length > 0 ? { kind: "filter", input, conditions } : input;
}

function valuesOf(columns: readonly Computed[]): Typed[] {
  return columns.map((column) => column.value);
}

function rewriteColumn({ attribute, value }: Computed): Computed {
  return { attribute, value: rewriteSubqueries(value) };
}

function rewriteSubqueries(value: Typed): Typed {
  const inner = resolved.mapChildren(value, rewriteSubqueries);
  return inner.kind === "subquery" ? { ...inner, relation: pushDown(inner.relation) } : inner;
}

/** Unless it is exact, the result may still have more rows than the limit. */
function withLimit(relation: Relation, limit: number): { relation: Relation; isExact: boolean } {
  if (relation.kind === "scan") {
    return {
      relation: { ...relation, limit: Math.min(limit, relation.limit ?? limit) },
      isExact: true,
    };
  }
  if (relation.kind === "project" && !hasWindow(relation.columns)) {
    const { relation: input, isExact } = withLimit(relation.input, limit);
    return { relation: { ...relation, input }, isExact };
  }
  if (relation.kind !== "set" || relation.operator !== "union" || !relation.all) {
    return { relation, isExact: false };
  }
  const [left, right] = [relation.left, relation.right].map(
    (side) => withLimit(side, limit).relation,
  );
  return { relation: { ...relation, left, right }, isExact: false };
}

/** The relation cut by a source that can also pass over rows. */
function withOffset(
  relation: Relation,
  offset: number,
  limit: number | undefined,
): Relation | undefined {
  if (relation.kind === "project" && !hasWindow(relation.columns)) {
    const input = withOffset(relation.input, offset, limit);
    return input && { ...relation, input };
  }
  if (relation.kind !== "scan" || !relation.source.acceptsOffset) return undefined;
  const isCut = relation.limit !== undefined || relation.offset !== undefined;
  return isCut ? undefined : { ...relation, offset, limit };
}
