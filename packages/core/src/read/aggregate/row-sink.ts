// Computes the result's columns for each row that reaches the end of a pipeline.

import type { Evaluate } from "../../columns/compute/evaluate.js";
import { appendVector, type Batch } from "../../columns/compute/vectors.js";
import type { RowsResult } from "./pipeline.js";
import { appendLabel, type PipelineContext, type Sink } from "./sink.js";
import type { Span } from "./span.js";
import { type SharedBound, TopRows } from "./top-rows.js";

export class RowSink implements Sink {
  readonly usesStatistics = false;
  private readonly context: PipelineContext;
  private readonly columns: readonly Evaluate[];
  private readonly top: TopRows | undefined;
  readonly preview: Sink["preview"];

  constructor(context: PipelineContext, { columns, top }: RowsResult, shared: SharedBound) {
    this.context = context;
    this.columns = columns.map(({ value }) => context.evaluator.compile(value));
    this.top = top && new TopRows(context, top, shared);
    this.preview = this.top?.preview.bind(this.top);
  }

  startDeviceSet(): void {
    this.top?.startDeviceSet();
  }

  takeStatistics(span: Span): boolean {
    return this.top?.rulesOut(span) ?? false;
  }

  add(all: Batch): void {
    const { context } = this;
    const batch = this.top?.candidates(all) ?? all;
    if (batch.count === 0) return;
    const labels = context.labelValues();
    context.addResult(batch.count, (rows) => {
      labels.forEach((value, index) => {
        appendLabel(rows.column(index), value, batch.count);
      });
      this.columns.forEach((evaluate, index) => {
        const vector = evaluate(batch, 0);
        appendVector(context.arena, rows.column(labels.length + index), vector, batch.count);
      });
    });
  }
}
