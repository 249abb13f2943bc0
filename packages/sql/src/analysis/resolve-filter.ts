import { type Attribute, attributesIn, outputOf, type Relation } from "../plan/resolved.js";
import type { Plan } from "../plan/tree.js";
import type { Context, Resolved } from "./context.js";
import { resolveCondition } from "./resolve-expression.js";

/** As in Spark, a DataFrame may be filtered by columns that it has left out or replaced. */
export async function resolveFilter(
  plan: Extract<Plan, { kind: "filter" }>,
  context: Context,
): Promise<Resolved> {
  const source = await context.resolve(plan.input, context);
  const { columns, earlier = [] } = source;
  const place = { context, columns, preferred: earlier.length > 0 ? [columns, ...earlier] : [] };
  const test = await resolveCondition(plan.condition, place, "WHERE");
  const input =
    earlier.length > 0 ? withAttributes(source.relation, attributesIn(test)) : source.relation;
  return { ...source, relation: { kind: "filter", input, conditions: [test] } };
}

/** Makes the relation's projections pass on these attributes too. */
function withAttributes(relation: Relation, wanted: readonly Attribute[]): Relation {
  const present = new Set(outputOf(relation).map(({ id }) => id));
  const absent = wanted.filter(({ id }) => !present.has(id));
  const missing = [...new Map(absent.map((attribute) => [attribute.id, attribute])).values()];
  if (missing.length === 0 || !("input" in relation)) return relation;

  const input = withAttributes(relation.input, missing);
  if (relation.kind !== "project") return { ...relation, input };
  const added = missing.map((attribute) => ({ attribute, value: attribute }));
  return { ...relation, input, columns: [...relation.columns, ...added] };
}
