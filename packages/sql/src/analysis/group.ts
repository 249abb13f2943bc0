import { literal } from "../functions/coercion.js";
import { isWeighted, weightedSums } from "../functions/weights.js";
import { invalid, type Position, unsupported } from "../plan/position.js";
import type { Computed, Relation, Typed } from "../plan/resolved.js";
import { BOOLEAN } from "../types/sql-types.js";
import type { Context, Resolved } from "./context.js";
import { AddedColumns } from "./inner-windows.js";
import * as resolved from "../plan/resolved.js";

/**
 * The grouping step, and `lift`, which rewrites an expression over the input's rows into one over
 * the groups. The step gains a column for each new aggregate that `lift` meets.
 */
export function group(
  input: Resolved,
  given: readonly Typed[],
  givenSets: readonly (readonly number[])[] | undefined,
  context: Context,
): { relation: Relation; lift: (value: Typed, at?: Position) => Typed } {
  const keys: Computed[] = [];
  const positions = given.map((value) => {
    const known = keys.findIndex((key) => resolved.equivalent(key.value, value));
    if (known >= 0) return known;
    // A plain column keeps its id, by which correlated subqueries refer to it.
    const attribute = value.kind === "attribute" ? value : context.compute(value).attribute;
    return (
      keys.push({ value, attribute: givenSets ? { ...attribute, nullable: true } : attribute }) - 1
    );
  });
  let sets = givenSets?.map((set) => [...new Set(set.map((index) => positions[index]))]);
  if (sets && sets.length > 1 && keys.length === 0) {
    // Each empty set gives a row of its own, and engines keep them apart only if there is a key.
    keys.push(context.compute(literal(BOOLEAN, true)));
    sets = sets.map(() => [0]);
  }
  const columns: Computed[] = [];
  // Only aggregates of the same columns can be equivalent, and a wide table may have thousands.
  const byInputs = new Map<string, Computed[]>();
  const own = new Set(input.columns.map((column) => column.value.id));
  const steps = new AddedColumns(input.relation, context);
  const relation = { kind: "aggregate" as const, input: input.relation, keys, sets, columns };

  const lift = (value: Typed, at?: Position): Typed => {
    if (value.kind === "literal" && value.isOption) return value;
    if (value.kind === "operation" && isWeighted(value)) {
      if (sets) throw unsupported(`${value.op} with ROLLUP, CUBE or GROUPING SETS`, at);
      const sums = weightedSums(value, given, steps.add);
      relation.input = steps.relation;
      return { ...lift(sums, at), name: value.name };
    }
    const alike = resolved.isAggregate(value) ? (byInputs.get(inputsOf(value)) ?? []) : [];
    const known = [...keys, ...alike].find((column) => resolved.equivalent(column.value, value));
    if (known) return known.attribute;
    if (resolved.isAggregate(value)) {
      const isGrouping = value.kind === "operation" && value.op.startsWith("grouping");
      if (isGrouping && !sets)
        throw invalid(`${value.name} needs ROLLUP, CUBE or GROUPING SETS.`, at);
      if (isGrouping && given.length === 0 && resolved.childrenOf(value).length === 0) {
        return { ...literal(value.type, 0n), name: value.name };
      }
      const ofKeys = isGrouping && {
        ...value,
        args:
          value.args.length > 0
            ? value.args.map((arg) => lift(arg, at))
            : keys.map((key) => key.attribute),
      };
      const column = context.compute(ofKeys || value);
      columns.push(column);
      const inputs = inputsOf(column.value);
      byInputs.set(inputs, [...(byInputs.get(inputs) ?? []), column]);
      return column.attribute;
    }
    if (value.kind === "attribute" && own.has(value.id)) {
      throw invalid(
        `\`${value.name}\` must be in GROUP BY or inside an aggregate such as first().`,
        at,
      );
    }
    return resolved.mapChildren(value, (child) => lift(child, at));
  };
  return { relation, lift };
}

function inputsOf(value: Typed): string {
  return resolved
    .attributesIn(value)
    .map(({ id }) => id)
    .join();
}
