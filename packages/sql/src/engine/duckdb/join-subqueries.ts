// DuckDB takes a subquery in ON only for an inner join. One that reads a single side can be
// computed as a column of that side instead.
import {
  attributesIn,
  childrenOf,
  outputOf,
  type Relation,
  type Subquery,
  type Typed,
} from "../../plan/resolved.js";

type Join = Extract<Relation, { kind: "join" }>;

/** The subqueries of the condition that the left side is to compute, and those for the right. */
export function subqueriesBySide({ type, left, right, on }: Join): [Subquery[], Subquery[]] {
  const all = type === "inner" ? [] : [...new Set(subqueriesIn(on))];
  const ofLeft = all.filter((subquery) => !reads(subquery, right));
  const ofRight = all.filter((subquery) => reads(subquery, right) && !reads(subquery, left));
  return [ofLeft, ofRight];
}

export function subqueriesIn(value: Typed): Subquery[] {
  return value.kind === "subquery" ? [value] : childrenOf(value).flatMap(subqueriesIn);
}

function reads(subquery: Subquery, side: Relation): boolean {
  const ids = new Set(outputOf(side).map(({ id }) => id));
  return attributesIn(subquery).some(({ id }) => ids.has(id));
}
