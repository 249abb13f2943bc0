// Moves aggregates, windows and the choice of the first rows into the tasks of TsFile scans. It
// works from the top down, so that a task gets as many steps as it can take.

import {
  type Attribute,
  contains,
  isWindowed,
  mapChildren,
  outputOf,
  type Relation,
  type Scan,
  type Typed,
} from "../../plan/resolved.js";
import { hasWindow, substitute } from "../projections.js";
import { isOperation, wholeNumberOf } from "../time-buckets.js";
import { requestOf } from "../to-predicate.js";
import { chainOf } from "./chain.js";
import { type Facts, PipelineBuilder } from "./pipeline-builder.js";
import { withPartialGroups } from "./push-groups.js";
import { withComputedRows } from "./push-rows.js";

/** Keeping more of the first rows than this is left to the engine's sort. */
const MOST_FIRST_ROWS = 100_000;
/** What a task may hold of a window's partition, unless a memory limit allows less. */
const MOST_WINDOW_BYTES = 256 * 2 ** 20;

/** Whether windows can be pushed depends on the files, so the plan is made again once that is known. */
export async function pushIntoTasks(relation: Relation, memoryLimit = Infinity): Promise<Relation> {
  const budget = Math.min(MOST_WINDOW_BYTES, memoryLimit / 8);
  const answers = new Map<Scan, Map<string, number | undefined>>();
  while (true) {
    const questions: (() => Promise<unknown>)[] = [];
    const pushed = push(relation, {
      windowsFit(scan, partitionBy, constant, bytesPerRow) {
        const known = answers.get(scan) ?? new Map<string, number | undefined>();
        const key = JSON.stringify([partitionBy, constant]);
        if (known.has(key)) return (known.get(key) ?? Infinity) * bytesPerRow <= budget;
        answers.set(scan, known.set(key, undefined));
        const { filter } = requestOf(scan);
        questions.push(async () =>
          known.set(key, await scan.source.tasks?.largestPartition(filter, partitionBy, constant)),
        );
        return true;
      },
    });
    if (questions.length === 0) return pushed;
    for (const ask of questions) await ask();
  }
}

function push(relation: Relation, facts: Facts): Relation {
  const grouped = groupsOf(relation, facts);
  const pushed =
    grouped ?? firstRowsOf(relation, facts) ?? withComputedRows(relation, facts) ?? relation;

  const inValue = (value: Typed): Typed => {
    if (!contains(value, (part) => part.kind === "subquery")) return value;
    const inner = mapChildren(value, inValue);
    return inner.kind === "subquery" ? { ...inner, relation: push(inner.relation, facts) } : inner;
  };
  switch (pushed.kind) {
    case "scan":
    case "values":
      return pushed;
    case "project": {
      const columns = pushed.columns.map(({ attribute, value }) => ({
        attribute,
        value: inValue(value),
      }));
      return { ...pushed, columns, input: push(pushed.input, facts) };
    }
    case "filter":
      return {
        ...pushed,
        conditions: pushed.conditions.map(inValue),
        input: push(pushed.input, facts),
      };
    case "join":
    case "set":
      return { ...pushed, left: push(pushed.left, facts), right: push(pushed.right, facts) };
    default:
      return { ...pushed, input: push(pushed.input, facts) };
  }
}

function groupsOf(relation: Relation, facts: Facts): Relation | undefined {
  if (relation.kind === "aggregate") {
    // The first rows of each device are far fewer than all the rows that a window would number.
    const input = firstRowsOf(relation.input, facts);
    return input ? { ...relation, input } : withPartialGroups(relation, facts);
  }
  if (relation.kind !== "distinct") return undefined;
  const keys = outputOf(relation).map((attribute) => ({ attribute, value: attribute }));
  if (keys.length === 0) return undefined;
  return withPartialGroups({ kind: "aggregate", input: relation.input, keys, columns: [] }, facts);
}

function firstRowsOf(relation: Relation, facts: Facts): Relation | undefined {
  if (relation.kind === "limit") {
    const count = (relation.limit ?? Infinity) + relation.offset;
    const input = count > 0 && count <= MOST_FIRST_ROWS && belowSort(relation.input, count, facts);
    return input ? { ...relation, input } : undefined;
  }
  if (relation.kind === "project") {
    const input = relation.input.kind === "limit" ? undefined : firstRowsOf(relation.input, facts);
    return input && { ...relation, input };
  }
  if (relation.kind !== "filter") return undefined;
  for (const test of relation.conditions) {
    const bound = rankBound(test);
    const input = bound && belowRanking(relation.input, bound.rank, bound.count, facts);
    if (input) return { ...relation, input };
  }
  return undefined;
}

function belowSort(relation: Relation, count: number, facts: Facts): Relation | undefined {
  if (relation.kind === "project" && !hasWindow(relation.columns)) {
    const input = belowSort(relation.input, count, facts);
    return input && { ...relation, input };
  }
  if (relation.kind !== "sort" || relation.keys.length === 0) return undefined;
  const { keys } = relation;
  const first = { key: keys[0], count, isOnlyKey: keys.length === 1, isPerDevice: false };
  const input = withComputedRows(relation.input, facts, first);
  // The tasks may keep more rows in one run than in another, which must not decide a tie.
  return input && { ...relation, input, isStable: true };
}

/** Reads `rank <= 3`, `rank < 4` and `rank = 3`. */
function rankBound(test: Typed): { rank: Attribute; count: number } | undefined {
  if (!isOperation(test, "=", "<", "<=")) return undefined;
  const [rank, limit] = test.args;
  const count = Number(wholeNumberOf(limit) ?? 0n) - (test.op === "<" ? 1 : 0);
  return rank.kind === "attribute" && count > 0 && count <= MOST_FIRST_ROWS
    ? { rank, count }
    : undefined;
}

/** The first rows of a partition by labels are among the first rows of its devices. */
function belowRanking(
  relation: Relation,
  rank: Attribute,
  count: number,
  facts: Facts,
): Relation | undefined {
  if (relation.kind !== "project") return undefined;
  const value = substitute(rank, relation.columns);
  const others = relation.columns.filter((column) => column.value !== value);
  if (others.some((column) => contains(column.value, isWindowed))) return undefined;
  let input: Relation | undefined;
  if (value.kind === "attribute") {
    input = belowRanking(relation.input, value, count, facts);
  } else if (isOperation(value, "row_number", "rank") && value.over) {
    const { partitionBy, orderBy } = value.over;
    const chain = chainOf(relation.input);
    const builder = chain && new PipelineBuilder(chain);
    const isByLabels = partitionBy.every((key) =>
      builder?.readsOnlyLabels(substitute(key, builder.chain.columns)),
    );
    const isOnlyKey = value.op === "row_number" && orderBy.length === 1;
    const first = { key: orderBy[0], count, isOnlyKey, isPerDevice: true };
    input =
      isByLabels && !chain?.hasWindows ? withComputedRows(relation.input, facts, first) : undefined;
  }
  return input && { ...relation, input };
}
