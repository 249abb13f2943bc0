// Has a scan's tasks reduce their rows to partial aggregates. The engine then groups those, after
// the query's join if there is one.

import { type Expression, isMonotone, type PartialAggregate } from "@tsfile-js/core/internal/tasks";
import {
  type Attribute,
  attributesIn,
  type Computed,
  contains,
  isRandom,
  isWindowed,
  type Relation,
  type Scan,
  type Typed,
} from "../../plan/resolved.js";
import { substitute } from "../projections.js";
import { type Aggregate, withoutProjections } from "../push-summary.js";
import { type Chain, chainOf } from "./chain.js";
import { keysFor } from "./group-keys.js";
import { type Needs, PartialAggregates } from "./partial-aggregates.js";
import { type Facts, note, PipelineBuilder } from "./pipeline-builder.js";
import { failsOnSomeValues } from "./translate.js";

/** A join or a DISTINCT on other types would leave about as many groups as there were rows. */
const FEW_VALUED = ["int", "boolean", "date"];
/** These give the same result however often a value is repeated. */
const IGNORES_REPEATS = ["min", "max", "collect_set", "approx_count_distinct"];

type Join = Extract<Relation, { kind: "join" }>;

export function withPartialGroups(aggregate: Aggregate, facts: Facts): Aggregate | undefined {
  const chain = chainOf(aggregate.input);
  if (chain) {
    const grouping = new Grouping(chain);
    const lowered = grouping.lowerAggregate(aggregate);
    const input = lowered && grouping.build(facts, !aggregate.sets);
    return input && { ...lowered, input };
  }
  const flat = withoutProjections(aggregate);
  const filter = flat.input.kind === "filter" ? flat.input : undefined;
  const join = filter?.input ?? flat.input;
  if (join.kind !== "join" || join.match) return undefined;
  for (const side of sidesToReduce(join)) {
    const reduced = beforeJoin(flat, filter?.conditions ?? [], join, side, facts);
    if (reduced) return reduced;
  }
  return undefined;
}

/** A side that the join pads with nulls would get partial results that are null. */
function sidesToReduce({ type }: Join): ("left" | "right")[] {
  if (type === "inner") return ["left", "right"];
  if (type === "full") return [];
  return [type === "right" ? "right" : "left"];
}

/** All the rows of a group have the same partners, so its partial result can be joined instead. */
function beforeJoin(
  aggregate: Aggregate,
  conditions: readonly Typed[],
  join: Join,
  side: "left" | "right",
  facts: Facts,
): Aggregate | undefined {
  const chain = chainOf(join[side]);
  if (!chain) return undefined;
  const grouping = new Grouping(chain);
  const values = [...aggregate.keys, ...aggregate.columns].map(({ value }) => value);
  // The tasks would also compute these for the rows that the join drops.
  if ([...values, ...conditions].some((value) => grouping.mayFailInTask(value))) return undefined;
  const tests = [join.on, ...conditions].map((test) => grouping.lowerTest(test));
  if (!tests.every((test) => test !== undefined)) return undefined;
  const lowered = grouping.lowerAggregate(aggregate);
  const scan = lowered && !grouping.needs.order && grouping.build(facts, false);
  if (!scan) return undefined;
  const [on, ...rest] = tests;
  const joined: Join = { ...join, [side]: scan, on };
  return {
    ...lowered,
    input: rest.length > 0 ? { kind: "filter", input: joined, conditions: rest } : joined,
  };
}

class Grouping {
  readonly needs: Needs;
  private readonly builder: PipelineBuilder<PartialAggregate>;
  private readonly partials: PartialAggregates;
  private readonly keys: Expression[] = [];
  private readonly names = new Set<string>();
  /** The result's columns that hold a value of some row of each group, by what they stand for. */
  private readonly samples = new Map<Typed | number, Attribute>();
  /** Whether the tasks' groups are the query's own, and no finer. */
  private areExact = true;

  constructor(chain: Chain) {
    this.builder = new PipelineBuilder(chain);
    this.partials = new PartialAggregates(this.builder);
    this.needs = this.partials.needs;
  }

  lowerAggregate(aggregate: Aggregate): Aggregate | undefined {
    const lowerAll = (
      all: readonly Computed[],
      lower: (value: Typed) => Typed | undefined,
    ): Computed[] =>
      all.flatMap(({ attribute, value }) => {
        const lowered = lower(substitute(value, this.builder.chain.columns));
        return lowered ? [{ attribute, value: lowered }] : [];
      });
    const keys = lowerAll(aggregate.keys, (key) => this.lowerKey(key));
    if (keys.length < aggregate.keys.length) return undefined;
    const columns = lowerAll(aggregate.columns, (value) => this.lowerFinal(value));
    return columns.length === aggregate.columns.length
      ? { ...aggregate, keys, columns }
      : undefined;
  }

  /** Arithmetic on the time alone makes buckets, and is taken to be safe. */
  mayFailInTask(value: Typed): boolean {
    const { builder } = this;
    const isField = (part: Typed): boolean =>
      builder.columnOf(part) !== undefined && !builder.isLabel(part) && !builder.isTime(part);
    return contains(
      substitute(value, builder.chain.columns),
      (part) => failsOnSomeValues(part) && attributesIn(part).some(isField),
    );
  }

  /** A condition that is tested on the partial results. */
  lowerTest(test: Typed): Typed | undefined {
    const lower = (value: Typed): Typed | undefined => {
      const isOwn = attributesIn(value).every((attribute) => this.builder.columnOf(attribute));
      if (this.builder.readsOnlyLabels(value) || (isOwn && this.hasFewValues(value)))
        return this.lowerKey(value);
      if (value.kind !== "operation" || value.over || isRandom(value)) return undefined;
      const args = value.args.map(lower);
      return args.every((arg) => arg !== undefined) ? { ...value, args } : undefined;
    };
    return lower(substitute(test, this.builder.chain.columns));
  }

  build(facts: Facts, isFinalGrouping: boolean): Scan | undefined {
    const { builder, keys, needs } = this;
    const areExact = this.areExact && isFinalGrouping;
    const keepsOrder = needs.order && !areExact;
    if (needs.wholeGroups && !areExact) return undefined;
    if (needs.order && !builder.chain.scan.source.tasks?.isByDevice) return undefined;
    if (keepsOrder && !keys.every((key) => isMonotone(key, "time"))) return undefined;
    const columns = builder.outputs.map(({ spec }) => spec);
    const notes = note("PushedGroups", [...this.names]);
    return builder.build(
      { kind: "groups", keys, columns, keepsOrder },
      facts,
      notes,
      needs.wholeGroups,
    );
  }

  private hasFewValues(value: Typed): boolean {
    if (FEW_VALUED.includes(value.type.name)) return true;
    const keys = keysFor(value, this.builder)?.keys;
    return keys?.every(({ op }) => op === "div" || op === "floorDiv") ?? false;
  }

  private lowerFinal(value: Typed): Typed | undefined {
    if (value.kind !== "operation" || value.role !== "aggregate") return undefined;
    const { builder } = this;
    const ignoresRepeats = value.distinct ?? IGNORES_REPEATS.includes(value.op);
    const isOfKeys = (arg: Typed): boolean =>
      builder.readsOnlyLabels(arg) ||
      (!["min", "max"].includes(value.op) && this.hasFewValues(arg));
    if (!ignoresRepeats || value.filter || !value.args.every(isOfKeys)) {
      if (value.op.endsWith("_by") && builder.readsOnlyLabels(value.args[0])) this.areExact = false;
      return this.partials.finalOf(value);
    }
    this.areExact = false;
    const args = value.args.map((arg) => this.lowerKey(arg));
    return args.every((arg) => arg !== undefined) ? { ...value, args } : undefined;
  }

  /** Makes the groups fine enough for a value, and gives it in terms of the partial results. */
  private lowerKey(value: Typed): Typed | undefined {
    const found = keysFor(value, this.builder);
    if (!found) return undefined;
    this.keys.push(...found.keys);
    this.areExact &&= found.areExact;
    if (attributesIn(value).some((attribute) => this.builder.columnOf(attribute)))
      this.names.add(value.name);
    return this.sampled(value);
  }

  private sampled(value: Typed): Typed | undefined {
    const { builder, samples } = this;
    if (builder.isLabel(value)) builder.addLabel(value);
    const isOwn = isWindowed(value) || (builder.columnOf(value) && !builder.isLabel(value));
    if (!isOwn) {
      if (value.kind !== "operation") return value;
      const args = value.args.map((arg) => this.sampled(arg));
      return args.every((arg) => arg !== undefined) ? { ...value, args } : undefined;
    }
    const identity = value.kind === "attribute" ? value.id : value;
    const stored = samples.has(identity) ? undefined : builder.storable(value);
    if (stored) {
      const spec: PartialAggregate = { name: "any", args: [stored.value], type: stored.type };
      samples.set(
        identity,
        builder.addOutput(stored.field, spec, value.kind === "attribute" ? value : undefined),
      );
    }
    return samples.get(identity);
  }
}
