// Reduces rows to partial aggregates, from statistics wherever those are exact.

import {
  type Accumulator,
  type AggregateFunction,
  KernelAccumulator,
  QuantileAccumulator,
  type ResultPart,
} from "../../columns/compute/accumulators.js";
import type { Evaluate } from "../../columns/compute/evaluate.js";
import { type Expression, isMonotone } from "../../columns/compute/expression.js";
import { GroupTable, type Runs } from "../../columns/compute/group-table.js";
import { type Batch, constantVector, isDoubleType } from "../../columns/compute/vectors.js";
import { TIME_COLUMN } from "../table/layout.js";
import { type FromStatistics, type StandIn, statisticsReader } from "./from-statistics.js";
import type { GroupsResult } from "./pipeline.js";
import { appendLabel, type LabelValues, type PipelineContext, type Sink } from "./sink.js";
import type { Span } from "./span.js";

/** More groups than this, or than fit these bytes, are handed on, and the table starts anew. */
const MOST_GROUPS = 65_536;
const MOST_STATE_BYTES = 8 * 2 ** 20;

const TIME_LEAF: Expression = { op: "column", name: TIME_COLUMN.name };

/** One accumulator, which may give several of the result's columns. */
export interface Aggregate {
  readonly name: AggregateFunction;
  readonly args: readonly Expression[];
  readonly accumulator: Accumulator;
  readonly evaluators: readonly Evaluate[];
  readonly fromStatistics: FromStatistics | undefined;
  /** Whether each of its two arguments is a double, if statistics can give them. */
  readonly areDoubles: readonly boolean[];
}

export class GroupSink implements Sink {
  readonly usesStatistics: boolean;
  readonly keys: readonly Expression[];
  readonly aggregates: readonly Aggregate[];
  /** The aggregates that rows update: all of them, unless series are read one at a time. */
  active: readonly Aggregate[];
  private readonly context: PipelineContext;
  private readonly outputs: readonly { aggregate: Aggregate; part: ResultPart | undefined }[];
  private readonly evaluateKeys: readonly Evaluate[];
  private readonly keysFollowTime: boolean;
  /** Quantiles need all of a group's values, so their groups end only with the partition. */
  private readonly keepsValues: boolean;
  private readonly keepsOrder: boolean;
  private readonly table: GroupTable;
  private reserved = 0;
  private labels: LabelValues[] = [];
  private readonly labelNumbers = new Map<string, number>();
  /** A quicker way to find the number where the only label is coded by a dictionary. */
  private readonly numberByCode: number[] = [];
  /** The position in `labels` of the current device set's values, once it has had a row. */
  private label: number | undefined;

  constructor(context: PipelineContext, { keys, columns, keepsOrder }: GroupsResult) {
    const byText = new Map<string, Aggregate>();
    this.context = context;
    this.keys = keys;
    this.keepsOrder = keepsOrder;
    this.outputs = columns.map(({ name, args, part }) => {
      const text = JSON.stringify([name, args], (_, value: unknown) => textOfConstant(value));
      const aggregate = byText.get(text) ?? this.prepare(name, args);
      byText.set(text, aggregate);
      return { aggregate, part };
    });
    this.aggregates = this.active = [...byText.values()];
    this.evaluateKeys = keys.map((key) => context.evaluator.compile(key));
    this.keysFollowTime = keys.every((key) => isMonotone(key, TIME_COLUMN.name));
    this.usesStatistics = this.keysFollowTime && this.aggregates.every((one) => one.fromStatistics);
    this.keepsValues = columns.some(({ name }) => name === "values");
    this.table = new GroupTable(context.arena, keys.length);
  }

  /** Whether the current device set has had a row. */
  get hasRows(): boolean {
    return this.label !== undefined;
  }

  startDeviceSet(): void {
    this.label = undefined;
  }

  endPartition(): void {
    if (this.keepsValues) this.flush();
  }

  takeStatistics(span: Span, isWhole: boolean): boolean {
    if (!isWhole || !this.keysFollowTime) return false;
    const rows: StandIn[] = [];
    for (const { fromStatistics } of this.active) {
      const row = fromStatistics?.(span);
      if (!row) return false;
      rows.push(row);
    }
    const group = this.soleGroupOf(span);
    if (group === undefined) return false;
    for (let i = 0; i < rows.length; i++) this.addStandIn(this.active[i], rows[i], group);
    this.flushIfFull();
    return true;
  }

  add(batch: Batch, span?: Span): void {
    const { evaluator } = this.context;
    const group = span && this.keysFollowTime ? this.soleGroupOf(span) : undefined;
    const runs = group === undefined ? this.runsOf(batch) : this.table.oneRun(group, batch.count);
    for (const aggregate of this.active) {
      const row = span && group !== undefined ? aggregate.fromStatistics?.(span) : undefined;
      if (row && group !== undefined) {
        this.addStandIn(aggregate, row, group);
        continue;
      }
      const { name, evaluators, accumulator } = aggregate;
      const x = evaluators[0](batch, 0);
      const y = evaluators.length > 1 ? evaluators[1](batch, 0) : x;
      let { valid } = x;
      if (name === "moments") valid = evaluator.both(valid, y.valid, batch.count);
      if (evaluators.length > 2)
        valid = evaluator.both(valid, evaluators[2](batch, 0).valid, batch.count);
      accumulator.add(runs, valid === x.valid ? x : { ...x, valid }, y);
    }
    this.flushIfFull();
  }

  flush(): void {
    const { context, table, labels } = this;
    const groups = table.size;
    if (groups === 0) return;
    context.addResult(groups, (rows) => {
      for (let index = 0; index < labels[0].length; index++) {
        const column = rows.column(index);
        for (let group = 0, end = 0; group < groups; group = end) {
          const label = table.labelOf(group);
          while (end < groups && table.labelOf(end) === label) end++;
          appendLabel(column, labels[label][index], end - group);
        }
      }
      this.outputs.forEach(({ aggregate, part }, index) => {
        const { mark } = context.arena;
        aggregate.accumulator.appendResults(rows.column(labels[0].length + index), groups, part);
        context.arena.rewind(mark);
      });
    });

    for (const { accumulator } of this.aggregates) accumulator.clear();
    table.clear();
    this.labelNumbers.clear();
    for (const [code] of this.context.hasOneCode ? labels : []) {
      if (typeof code === "number" && code < this.numberByCode.length) this.numberByCode[code] = -1;
    }
    this.labels = [];
    this.label = undefined;
    this.reserved = 0;
  }

  private prepare(name: AggregateFunction, args: readonly Expression[]): Aggregate {
    const { context } = this;
    const { arena, evaluator } = context;
    // The time is never null, so it can stand for the constant of `count(*)`, and for no argument.
    const countsRows = name === "count" && args[0].op === "constant" && args[0].value !== null;
    const takesNulls = args.length === 1 && (name === "first" || name === "last" || name === "any");
    const x = context.bareColumn(countsRows ? TIME_LEAF : args[0]);
    const y = context.bareColumn(countsRows || takesNulls ? TIME_LEAF : (args.at(1) ?? args[0]));

    const evaluators = args.map((arg) => evaluator.compile(arg));
    const neverNull: Evaluate = () => ({ isDouble: false, values: 0, valid: 0 });
    if (countsRows) evaluators[0] = neverNull;
    if (takesNulls) evaluators[1] = neverNull;
    return {
      name,
      args,
      evaluators,
      accumulator:
        name === "values" ? new QuantileAccumulator(arena) : new KernelAccumulator(arena, name),
      fromStatistics: x && y && statisticsReader(name, x, y),
      areDoubles: [x, y].map((argument) => !!argument && isDoubleType(argument.type)),
    };
  }

  private addStandIn(
    { name, accumulator, areDoubles }: Aggregate,
    row: StandIn,
    group: number,
  ): void {
    const { arena } = this.context;
    const x = constantVector(arena, areDoubles[0], row.x, 1);
    const y = name === "count" ? x : constantVector(arena, areDoubles[1], row.y, 1);
    accumulator.add(this.table.oneRun(group, name === "count" ? Number(row.x) : 1), x, y);
  }

  /** Keys that follow the time and are equal at both ends of a span are equal all through it. */
  private soleGroupOf({ time }: Span): number | undefined {
    const { arena } = this.context;
    if (this.keys.length === 0) {
      const label = this.labelNumber();
      this.table.size = Math.max(this.table.size, label + 1);
      this.reserve();
      return label;
    }
    const values = arena.rows(2);
    arena.longs[values / 8] = time.start;
    arena.longs[values / 8 + 1] = time.end;
    const ends: Batch = { count: 2, column: () => ({ isDouble: false, values, valid: 0 }) };
    const keys = this.evaluateKeys.map((evaluate) => evaluate(ends, 0));
    const group = this.table.soleGroupOf(this.labelNumber(), keys, 2);
    this.reserve();
    return group;
  }

  private runsOf(batch: Batch): Runs {
    const keys = this.evaluateKeys.map((evaluate) => evaluate(batch, 0));
    const runs = this.table.runsOf(this.labelNumber(), keys, batch.count);
    this.reserve();
    return runs;
  }

  private reserve(): void {
    if (this.table.size <= this.reserved) return;
    this.reserved = this.table.size;
    for (const { accumulator } of this.aggregates) accumulator.reserve(this.reserved);
  }

  private labelNumber(): number {
    if (this.label !== undefined) return this.label;
    const { labels, labelNumbers, numberByCode } = this;
    const values = this.context.labelValues();
    const [code] = values;
    if (this.keepsOrder) {
      this.label = labels.length;
    } else if (this.context.hasOneCode && typeof code === "number") {
      while (numberByCode.length <= code) numberByCode.push(-1);
      if (numberByCode[code] < 0) numberByCode[code] = labels.length;
      this.label = numberByCode[code];
    } else {
      const key = values.join();
      labelNumbers.set(key, (this.label = labelNumbers.get(key) ?? labels.length));
    }
    if (this.label === labels.length) labels.push(values);
    return this.label;
  }

  private flushIfFull(): void {
    const { size } = this.table;
    const isFull = size >= MOST_GROUPS || 32 * size * this.aggregates.length >= MOST_STATE_BYTES;
    if (isFull && !this.keepsValues) this.flush();
  }
}

/** JSON has no bigint, NaN or -0, and constants that differ in those must not be taken for one. */
function textOfConstant(value: unknown): unknown {
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "number" ? `${value}${Object.is(value, -0) ? "-" : ""}` : value;
}
