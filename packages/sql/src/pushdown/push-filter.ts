// The ways by which a condition may travel down to a scan without changing the result.
import type { Predicate } from "@tsfile-js/core";
import { countParts, MOST_GROWN_PARTS } from "../analysis/expansion.js";
import * as resolved from "../plan/resolved.js";
import type { Computed, Relation, Scan, Typed } from "../plan/resolved.js";
import { hasWindow, substitute } from "./projections.js";
import { impliedPredicate, toPredicate } from "./to-predicate.js";

type Join = Extract<Relation, { kind: "join" }>;

/** The relation with `test` applied by its scans, if they can do that. */
export function withFilter(relation: Relation, test: Typed): Relation | undefined {
  return push(relation, test, true);
}

/** The relation without some of the rows that fail `test`, which must still be applied. */
export function narrowed(relation: Relation, test: Typed): Relation {
  return test.kind === "literal" ? relation : (push(relation, test, false) ?? relation);
}

/** A join's own condition may thin out a side whose rows count only if they match. */
export function narrowedSides({ type, left, right, on }: Join): Relation[] {
  const thin = (side: Relation): Relation => {
    const own = new Set(resolved.outputOf(side).map(({ id }) => id));
    // A comparison with the other side would travel down a whole chain of joins in vain.
    const isKey = (test: Typed): boolean =>
      test.kind === "operation" &&
      test.op !== "or" &&
      resolved.attributesIn(test).some(({ id }) => !own.has(id));
    return resolved
      .conjunctsOf(on)
      .filter((test) => !isKey(test))
      .reduce(narrowed, side);
  };
  return [
    ["inner", "semi", "right"].includes(type) ? thin(left) : left,
    type === "right" || type === "full" ? right : thin(right),
  ];
}

function push(relation: Relation, test: Typed, isExact: boolean): Relation | undefined {
  const below = (
    node: Extract<Relation, { input: Relation }>,
    inner: Typed,
  ): Relation | undefined => {
    if (countParts(inner) > Math.max(countParts(test), MOST_GROWN_PARTS)) return undefined;
    const input = push(node.input, inner, isExact);
    return input && { ...node, input };
  };
  switch (relation.kind) {
    case "scan":
      return withPredicate(relation, (isExact ? toPredicate : impliedPredicate)(test, relation));
    case "project": {
      const inner = substitute(test, relation.columns);
      return keepsWindowsWhole(inner, relation.columns) ? below(relation, inner) : undefined;
    }
    case "aggregate":
      // Without keys there is a row even if none comes in.
      if (relation.sets || relation.keys.length === 0) return undefined;
      return below(relation, substitute(test, relation.keys));
    case "filter":
    case "sort":
    case "distinct":
    case "generate":
      return below(relation, test);
    case "join":
      return pushIntoJoin(relation, test, isExact);
    case "set": {
      const theirs = resolved.outputOf(relation.right);
      const pairs = resolved
        .outputOf(relation)
        .map((attribute, i) => ({ attribute, value: theirs[i] }));
      const left = push(relation.left, test, isExact);
      const right = push(relation.right, substitute(test, pairs), isExact);
      if (isExact && !(left && right)) return undefined;
      return { ...relation, left: left ?? relation.left, right: right ?? relation.right };
    }
    default:
      return undefined;
  }
}

function withPredicate(scan: Scan, predicate: Predicate | undefined): Scan | undefined {
  if (!predicate || !scan.source.accepts?.(predicate)) return undefined;
  return { ...scan, filters: [...scan.filters, predicate] };
}

/** A side that the join pads with nulls must keep its rows. */
function pushIntoJoin(join: Join, test: Typed, isExact: boolean): Relation | undefined {
  const { type } = join;
  const left = type === "right" || type === "full" ? undefined : push(join.left, test, isExact);
  const right = type === "inner" || type === "right" ? push(join.right, test, isExact) : undefined;
  return (left ?? right) && { ...join, left: left ?? join.left, right: right ?? join.right };
}

/** Whether the test reads only what every window is partitioned by. */
function keepsWindowsWhole(test: Typed, columns: readonly Computed[]): boolean {
  if (!hasWindow(columns)) return true;
  const read = resolved.attributesIn(test);
  const isCut = (part: Typed): boolean => {
    const keys = part.kind === "operation" ? part.over?.partitionBy : undefined;
    return !!keys && !read.every((one) => keys.some((key) => resolved.equivalent(key, one)));
  };
  return !columns.some(({ value }) => resolved.contains(value, isCut));
}
