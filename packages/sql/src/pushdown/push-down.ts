// Moves filters and limits into scans, and drops the columns that nothing reads.
import * as resolved from "../analysis/resolved.js";
import type { Computed, Relation, Typed } from "../analysis/resolved.js";
import { toPredicate } from "./to-predicate.js";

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
      return {
        ...relation,
        keys,
        columns,
        input: rewrite(relation.input, valuesOf([...keys, ...columns])),
      };
    }
    case "filter": {
      let { input } = relation;
      const conditions: Typed[] = [];
      for (const test of relation.conditions.flatMap(conjunctsOf)) {
        const filtered = withFilter(input, test);
        if (filtered) input = filtered;
        else conditions.push(rewriteSubqueries(test));
      }
      input = rewrite(input, [...readers, ...conditions]);
      return conditions.length > 0 ? { kind: "filter", input, conditions } : input;
    }
    case "limit": {
      const { limit, offset } = relation;
      const input = rewrite(relation.input, readers);
      const limited = limit === undefined ? undefined : withLimit(input, limit + offset);
      return limited && offset === 0 ? limited : { ...relation, input: limited ?? input };
    }
    case "sort": {
      const keys = relation.keys.map((key) => key.expression);
      return { ...relation, input: rewrite(relation.input, [...readers, ...keys]) };
    }
    case "distinct":
      return { ...relation, input: pushDown(relation.input) };
    case "set":
      return { ...relation, left: pushDown(relation.left), right: pushDown(relation.right) };
    case "join": {
      const on = rewriteSubqueries(relation.on);
      const [left, right] = [relation.left, relation.right].map((side) =>
        rewrite(side, [...readers, on]),
      );
      return { ...relation, on, left, right };
    }
  }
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

function conjunctsOf(test: Typed): Typed[] {
  return test.kind === "operation" && test.op === "and" ? test.args.flatMap(conjunctsOf) : [test];
}

function hasWindow(columns: readonly Computed[]): boolean {
  return columns.some(({ value }) => resolved.contains(value, resolved.isWindowed));
}

/** The relation with `test` applied by one of its scans, if one can do that. */
function withFilter(relation: Relation, test: Typed): Relation | undefined {
  switch (relation.kind) {
    case "scan": {
      const predicate = relation.source.acceptsFilter ? toPredicate(test, relation) : undefined;
      return predicate && { ...relation, filters: [...relation.filters, predicate] };
    }
    case "project": {
      if (hasWindow(relation.columns)) return undefined;
      const input = withFilter(relation.input, substitute(test, relation.columns));
      return input && { ...relation, input };
    }
    case "filter":
    case "sort": {
      const input = withFilter(relation.input, test);
      return input && { ...relation, input };
    }
    case "join": {
      // A side that the join pads with nulls must keep its rows.
      const { type } = relation;
      const left =
        type === "right" || type === "full" ? undefined : withFilter(relation.left, test);
      if (left) return { ...relation, left };
      const right =
        type === "inner" || type === "right" ? withFilter(relation.right, test) : undefined;
      return right && { ...relation, right };
    }
    default:
      return undefined;
  }
}

function substitute(value: Typed, columns: readonly Computed[]): Typed {
  if (value.kind !== "attribute")
    return resolved.mapChildren(value, (child) => substitute(child, columns));
  return columns.find(({ attribute }) => attribute.id === value.id)?.value ?? value;
}

function withLimit(relation: Relation, limit: number): Relation | undefined {
  if (relation.kind === "scan")
    return { ...relation, limit: Math.min(limit, relation.limit ?? limit) };
  if (relation.kind !== "project" || hasWindow(relation.columns)) return undefined;
  const input = withLimit(relation.input, limit);
  return input && { ...relation, input };
}
