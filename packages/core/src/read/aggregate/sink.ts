// The end of a pipeline, and what its steps share.

import type { Column } from "../../columns/column.js";
import type { Arena } from "../../columns/compute/arena.js";
import { type Evaluate, Evaluator } from "../../columns/compute/evaluate.js";
import type { Expression, Leaf } from "../../columns/compute/expression.js";
import { type Batch, constantVector } from "../../columns/compute/vectors.js";
import { bindPredicate } from "../../columns/filter/bind.js";
import { type Condition, TRUE } from "../../columns/filter/condition.js";
import { Rows } from "../../columns/rows.js";
import type { Scan } from "../scan/plan-readers.js";
import { labelValue } from "../scan/streams.js";
import type { DeviceSet } from "../table/device-sets.js";
import type { LayoutColumn } from "../table/layout.js";
import { withLabels } from "../table/query.js";
import type { Argument } from "./from-statistics.js";
import { type Pipeline, resultTypes } from "./pipeline.js";
import type { Span } from "./span.js";

const BATCH_ROWS = 65_536;
const LARGE_STEP = 8192;

/** A row is shown at most once in each kind of span, but may be shown in several kinds. */
export type PreviewKind = "chunks" | "pages" | "known pages";

/** Takes the rows of one device set after another, and makes the result of them. */
export interface Sink {
  /** Whether statistics can take the place of rows, or rule some out. */
  readonly usesStatistics: boolean;
  startDeviceSet(): void;
  endPartition?(): void;
  /** Announces spans whose rows all pass the filter, so that a top N can set its cutoff early. */
  preview?(spans: readonly Span[], kind: PreviewKind): void;
  /** Whether the span needs no decoding. If `isWhole`, all its rows pass the filter. */
  takeStatistics(span: Span, isWhole: boolean): boolean;
  /** `span` is given if the batch has exactly its rows. */
  add(batch: Batch, span?: Span): void;
  flush?(): void;
}

/** The state of one task's pipeline that all its steps see. */
export class PipelineContext {
  readonly arena: Arena;
  readonly evaluator: Evaluator;
  /** The batches of the result that have yet to be handed on. */
  readonly ready: Rows[] = [];
  /** Whether the result has one label, and that is a code. */
  readonly hasOneCode: boolean;
  private readonly scan: Scan;
  private result: Rows;
  private readonly positions: ReadonlyMap<string, number>;
  private readonly labels: readonly LayoutColumn[];
  /** The set whose rows are passing. */
  set: DeviceSet | undefined;

  constructor(arena: Arena, scan: Scan, pipeline: Pipeline) {
    const { columns } = scan.query.layout;
    this.arena = arena;
    this.scan = scan;
    this.evaluator = new Evaluator(arena, (leaf) => this.compileLeaf(leaf));
    this.result = new Rows(resultTypes(pipeline, scan.query), BATCH_ROWS);
    this.positions = new Map(columns.map(({ name }, position) => [name, position]));
    this.labels = pipeline.labels.map((name) => columns[this.positionOf(name)]);
    this.hasOneCode = this.labels.length === 1 && scan.dictionaries.has(0);
  }

  positionOf(name: string): number {
    const position = this.positions.get(name);
    if (position === undefined) throw new Error(`The table has no column ${name}.`);
    return position;
  }

  /** The column, if the expression is no more than that. */
  bareColumn(expression: Expression): Argument | undefined {
    if (expression.op !== "column") return undefined;
    const column = this.positionOf(expression.name);
    return { column, type: this.scan.query.types[column] };
  }

  /** The current set's values in the result's label columns. Undefined stands for a null. */
  labelValues(): LabelValues {
    const { set, scan } = this;
    return this.labels.map((label, i) => set && labelValue(label, set, scan.dictionaries.get(i)));
  }

  /** Adds rows to the result. `append` must add `count` to each of its columns. */
  addResult(count: number, append: (rows: Rows) => void): void {
    // Much is likely to follow a large step, and growing a batch would allocate it several times.
    if (this.result.length === 0 && count >= LARGE_STEP) {
      this.result = new Rows(this.result.types, BATCH_ROWS, count * Math.ceil(BATCH_ROWS / count));
    }
    append(this.result);
    this.result.length += count;
    if (this.result.length >= BATCH_ROWS) this.closeBatch();
  }

  closeBatch(): void {
    if (this.result.length > 0) this.ready.push(this.result);
    this.result = new Rows(this.result.types, BATCH_ROWS);
  }

  private compileLeaf(leaf: Leaf): Evaluate {
    const { query, settings } = this.scan;
    const { layout } = query;
    if (leaf.op !== "labels") {
      const position =
        leaf.op === "column" ? this.positionOf(leaf.name) : layout.columns.length + leaf.index;
      return (batch) => batch.column(position);
    }
    const [whenTrue, whenFalse] = [
      leaf.predicate,
      { op: "not", operand: leaf.predicate } as const,
    ].map((predicate) => bindPredicate(predicate, layout.columns, settings));
    const holds = (condition: Condition): boolean => {
      const listed = this.set?.devices[0][0];
      return !!listed && withLabels(layout, condition, listed.owner.data, listed.device) === TRUE;
    };
    return ({ count }) => {
      const value = holds(whenTrue) || (holds(whenFalse) ? false : null);
      return constantVector(this.arena, false, value, count);
    };
  }
}

export type LabelValues = readonly (number | bigint | undefined)[];

export function appendLabel(column: Column, value: LabelValues[number], count: number): void {
  if (value === undefined) column.appendNulls(count);
  else column.appendRepeated(value, count);
}
