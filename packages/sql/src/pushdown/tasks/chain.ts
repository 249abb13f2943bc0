// Filters and projections above a scan, as expressions of the scan's own columns.

import { oncePer } from "@tsfile-js/core/internal/collections";
import { countParts, MOST_GROWN_PARTS } from "../../analysis/expansion.js";
import type { Computed, Relation, Scan, Typed } from "../../plan/resolved.js";
import { hasWindow, substitute } from "../projections.js";

export interface Chain {
  readonly scan: Scan;
  /** What the attributes at the top are computed from. */
  readonly columns: readonly Computed[];
  /** The conditions below the first window function, and those above it. */
  readonly where: readonly Typed[];
  readonly having: readonly Typed[];
  readonly hasWindows: boolean;
}

/** Undefined unless the relation is such a chain, above a source that can compute. */
export const chainOf: (relation: Relation) => Chain | undefined = oncePer((relation: Relation) => {
  if (relation.kind === "scan") {
    const isCut = (relation.limit ?? relation.offset) !== undefined;
    if (isCut || !relation.source.tasks?.computing) return undefined;
    return { scan: relation, columns: [], where: [], having: [], hasWindows: false };
  }
  if (relation.kind !== "filter" && relation.kind !== "project") return undefined;
  const below = chainOf(relation.input);
  if (!below) return undefined;
  // An expression can double with each projection.
  const isSmall = (value: Typed): boolean => countParts(value) <= MOST_GROWN_PARTS;

  if (relation.kind === "filter") {
    const conditions = relation.conditions.map((test) => substitute(test, below.columns));
    if (!conditions.every(isSmall)) return undefined;
    const step = below.hasWindows ? "having" : "where";
    return { ...below, [step]: [...below[step], ...conditions] };
  }
  const addsWindows = hasWindow(relation.columns);
  if (addsWindows && below.having.length > 0) return undefined;
  const columns = relation.columns.map(({ attribute, value }) => {
    return { attribute, value: substitute(value, below.columns) };
  });
  const hasWindows = below.hasWindows || addsWindows;
  return columns.every(({ value }) => isSmall(value))
    ? { ...below, columns, hasWindows }
    : undefined;
});
