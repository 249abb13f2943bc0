// Leads rows through a pipeline's conditions and windows to its sink.

import type { Evaluate } from "../../columns/compute/evaluate.js";
import { type Batch, fromColumn, LazyBatch } from "../../columns/compute/vectors.js";
import type { Rows } from "../../columns/rows.js";
import type { DeviceSet } from "../table/device-sets.js";
import type { TableQuery } from "../table/query.js";
import { GroupSink } from "./group-sink.js";
import type { Pipeline } from "./pipeline.js";
import { RowSink } from "./row-sink.js";
import type { PipelineContext, Sink } from "./sink.js";
import type { Span } from "./span.js";
import type { SharedBound } from "./top-rows.js";
import { SLICE_ROWS, WindowStep } from "./window-step.js";

export class Steps {
  readonly context: PipelineContext;
  readonly sink: Sink;
  /** Whether the sink gets the rows as they are stored, so that their statistics hold for it. */
  readonly isDirect: boolean;
  private readonly where: Evaluate | undefined;
  private readonly windows: WindowStep | undefined;
  private readonly having: Evaluate | undefined;

  constructor(
    context: PipelineContext,
    pipeline: Pipeline,
    query: TableQuery,
    shared: SharedBound,
  ) {
    const { where, windows = [], having, result } = pipeline;
    this.context = context;
    this.where = where && context.evaluator.compile(where);
    this.windows = windows.length > 0 ? new WindowStep(context, windows, query) : undefined;
    this.having = having && context.evaluator.compile(having);
    this.isDirect = !this.where && !this.windows && !this.having;
    this.sink =
      result.kind === "groups"
        ? new GroupSink(context, result)
        : new RowSink(context, result, shared);
  }

  startDeviceSet(set: DeviceSet): void {
    const { context } = this;
    if (context.set && context.set.partition !== set.partition) this.endPartition();
    context.set = set;
    this.sink.startDeviceSet();
  }

  /** `span` is given if the batch has exactly its rows. */
  add(all: Batch, span?: Span): void {
    const { arena, evaluator } = this.context;
    const batch = this.where && all.count > 0 ? evaluator.filter(all, this.where) : all;
    if (batch.count > 0 && this.windows) this.windows.add(batch);
    else if (batch.count > 0) this.afterWindows(batch, this.isDirect ? span : undefined);
    arena.rewind();
  }

  /** Takes the rows of a reader, and empties them. */
  addRows(rows: Rows): void {
    const { arena } = this.context;
    for (let start = 0; start < rows.length; start += SLICE_ROWS) {
      const end = Math.min(start + SLICE_ROWS, rows.length);
      this.add(
        new LazyBatch(end - start, (column) => fromColumn(arena, rows.column(column), start, end)),
      );
    }
    rows.release();
  }

  finish(): void {
    this.endPartition();
    this.sink.flush?.();
    this.context.closeBatch();
  }

  private endPartition(): void {
    this.windows?.finish((batch) => {
      this.afterWindows(batch);
    });
    this.sink.endPartition?.();
  }

  private afterWindows(all: Batch, span?: Span): void {
    const batch = this.having ? this.context.evaluator.filter(all, this.having) : all;
    if (batch.count > 0) this.sink.add(batch, span);
  }
}
