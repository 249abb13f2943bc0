// Has a scan's tasks compute windows and conditions, and leave out rows that a sort would drop.

import type { RowsResult, Top } from "@tsfile-js/core/internal/tasks";
import {
  childrenOf,
  isRandom,
  isWindowed,
  mapChildren,
  outputOf,
  type Relation,
  type Typed,
} from "../../plan/resolved.js";
import type { SortKey } from "../../plan/tree.js";
import { substitute } from "../projections.js";
import { chainOf } from "./chain.js";
import { type Facts, PipelineBuilder } from "./pipeline-builder.js";

/** The first rows of an order, of the whole table or of each device. */
export interface FirstRows extends Pick<Top, "count" | "isOnlyKey" | "isPerDevice"> {
  readonly key: SortKey<Typed>;
}

/** The relation with its rows computed by the tasks, if they can do that. */
export function withComputedRows(
  relation: Relation,
  facts: Facts,
  first?: FirstRows,
): Relation | undefined {
  const chain = chainOf(relation);
  if (!chain?.scan.source.tasks?.isByDevice) return undefined;
  if (!first && !chain.hasWindows && chain.where.length === 0) return undefined;
  const builder = new PipelineBuilder<RowsResult["columns"][number]>(chain);
  const lowered = new Map<Typed, Typed | undefined>();

  /** What is left for the engine to do, which is whatever a task cannot. */
  function lower(value: Typed): Typed | undefined {
    if (value.kind === "literal") return value;
    if (value.kind === "subquery" || isRandom(value)) return undefined;
    if (lowered.has(value)) return lowered.get(value);
    let result: Typed | undefined = value;
    // An engine would compute this only where it is needed, and so fail only there.
    const isLeaf = value.kind === "attribute" || isWindowed(value) || roots.has(value);
    const stored = isLeaf && !builder.isLabel(value) ? builder.storable(value) : undefined;
    if (stored)
      result = builder.addOutput(stored.field, { value: stored.value, type: stored.type });
    else if (builder.isLabel(value)) builder.addLabel(value);
    else if (value.kind === "attribute" || isWindowed(value)) result = undefined;
    else if (childrenOf(value).every(lower))
      result = mapChildren(value, (child) => lower(child) ?? child);
    else result = undefined;
    lowered.set(value, result);
    return result;
  }

  const wanted = outputOf(relation).map((attribute) => ({
    attribute,
    value: substitute(attribute, chain.columns),
  }));
  const roots = new Set(wanted.map(({ value }) => value));
  const columns = wanted.flatMap(({ attribute, value }) => {
    const rest = lower(value);
    return rest ? [{ attribute, value: rest }] : [];
  });
  const key = first && substitute(first.key.expression, chain.columns);
  const score = key && (builder.ticksOf(key)?.ticks ?? builder.translate(key));
  if (columns.length < wanted.length || (first && !score)) return undefined;

  const { descending = false, nullsFirst = false } = first?.key ?? {};
  const top = first &&
    score && {
      key: score,
      count: first.count,
      isDescending: descending,
      nullsFirst,
      isOnlyKey: first.isOnlyKey,
      isPerDevice: first.isPerDevice,
    };
  const notes = top
    ? [
        `PushedTop: ${top.count}${top.isPerDevice ? " of each device" : ""} by ${key.name} ${descending ? "DESC" : "ASC"}`,
      ]
    : [];
  const result = { kind: "rows", columns: builder.outputs.map(({ spec }) => spec), top } as const;
  const scan = builder.build(result, facts, notes);
  return scan && { kind: "project", input: scan, columns };
}
