// DuckDB plans long chains of projections or joins very slowly. These rewrites keep that linear.
import { oncePer } from "@tsfile-js/core/internal/collections";
import {
  attributesIn,
  type Computed,
  contains,
  equivalent,
  isRandom,
  type Relation,
} from "../../plan/resolved.js";
import { hasWindow, substitute } from "../../pushdown/projections.js";

type Project = Extract<Relation, { kind: "project" }>;
type Join = Extract<Relation, { kind: "join" }>;

/** DuckDB's search for the best order takes minutes for some hundred joins. */
const JOINS_ORDERED_TOGETHER = 16;

/** Each `withColumn` lists all the columns again, and one projection can often do for many. */
export function flattened(project: Project): Project {
  let upper = project;
  while (upper.input.kind === "project" && canMerge(upper, upper.input)) {
    const lower = upper.input;
    const columns = upper.columns.map(({ attribute, value }) => ({
      attribute,
      value: substitute(value, lower.columns),
    }));
    upper = { kind: "project", columns, input: lower.input };
  }
  return upper;
}

/** They merge if the upper one only passes on what the lower one computes, each at most once. */
function canMerge(upper: Project, lower: Project): boolean {
  const computed = new Set(
    lower.columns.filter(({ value }) => value.kind !== "attribute").map((one) => one.attribute.id),
  );
  if (computed.size > 0 && hasWindow(upper.columns)) return false;

  const handedOn = new Set<number>();
  return upper.columns.every(({ value }) => {
    if (value.kind === "attribute") {
      const isRepeated = computed.has(value.id) && handedOn.has(value.id);
      handedOn.add(value.id);
      return !isRepeated;
    }
    // A subquery knows the columns around it by their numbers.
    if (contains(value, (part) => part.kind === "subquery")) return false;
    return attributesIn(value).every(({ id }) => !computed.has(id));
  });
}

/**
 * An alias stands for its whole expression at each use, and DuckDB would plan each copy anew. So
 * `computed` has each value once, and `all` makes the columns from those.
 */
export function withoutCopies(
  columns: readonly Computed[],
): Record<"computed" | "all", Computed[]> {
  const byName = new Map<string, Computed>();
  const computed: Computed[] = [];
  const all = columns.map((column): Computed => {
    const { attribute, value } = column;
    const known = value.kind === "attribute" ? undefined : byName.get(value.name);
    if (known && equivalent(known.value, value)) return { attribute, value: known.attribute };
    if (!contains(value, isRandom)) byName.set(value.name, column);
    computed.push(column);
    return { attribute, value: attribute };
  });
  return { computed, all };
}

/** Whether this join and those below it are to be ordered apart from those above. */
export function endsJoinGroup(join: Join): boolean {
  const { length, hasProduct } = chainOf(join);
  // A join without a condition may have its keys in a WHERE above.
  return !hasProduct && length % JOINS_ORDERED_TOGETHER === 0;
}

const chainOf = oncePer((relation: Relation): { length: number; hasProduct: boolean } => {
  if (relation.kind === "project" || relation.kind === "filter") return chainOf(relation.input);
  const isChained =
    relation.kind === "join" || (relation.kind === "set" && relation.operator !== "union");
  if (!isChained) return { length: 0, hasProduct: false };
  const [left, right] = [chainOf(relation.left), chainOf(relation.right)];
  const isProduct = relation.kind === "join" && attributesIn(relation.on).length === 0;
  return {
    length: 1 + Math.max(left.length, right.length),
    hasProduct: isProduct || left.hasProduct || right.hasProduct,
  };
});
