// Gathers the rows of a partition, and computes the window functions over them.

import type { Evaluate } from "../../columns/compute/evaluate.js";
import { type Batch, sliceRows, takeRows, type Vector } from "../../columns/compute/vectors.js";
import { computeWindow, type WindowFunction } from "../../columns/compute/windows.js";
import type { TableQuery } from "../table/query.js";
import type { PipelineContext } from "./sink.js";

/** The rows go on in slices that stay in the processor's cache. */
export const SLICE_ROWS = 16_384;

interface Gathered {
  readonly position: number;
  isDouble: boolean;
  values: number;
  valid: number;
  hasNulls: boolean;
}

export class WindowStep {
  private readonly context: PipelineContext;
  private readonly windows: readonly WindowFunction[];
  private readonly evaluators: readonly Evaluate[];
  /** The results of the windows follow the table's columns. */
  private readonly firstResult: number;
  private readonly columns: readonly Gathered[];
  private count = 0;
  private capacity = 0;
  private isSorted = true;

  constructor(context: PipelineContext, windows: readonly WindowFunction[], query: TableQuery) {
    this.context = context;
    this.windows = windows;
    this.evaluators = windows.map(({ argument }) => context.evaluator.compile(argument));
    this.firstResult = query.layout.columns.length;
    // The time comes first.
    this.columns = [...query.isOutput].map((position) => {
      return { position, isDouble: false, values: 0, valid: 0, hasNulls: false };
    });
  }

  add(batch: Batch): void {
    const { arena } = this.context;
    const { count } = batch;
    const used = 8 * this.count;
    if (this.count + count > this.capacity) {
      this.capacity = Math.max(this.count + count, 2 * this.capacity, 65_536);
      for (const column of this.columns) {
        column.values = arena.keep(8 * this.capacity, column.values, used);
        column.valid = arena.keep(8 * this.capacity, column.valid, column.hasNulls ? used : 0);
      }
    }
    for (const column of this.columns) {
      const { isDouble, values, valid } = batch.column(column.position);
      column.isDouble = isDouble;
      arena.bytes.copyWithin(column.values + used, values, values + 8 * count);
      if (valid && !column.hasNulls) arena.kernels.fillLongs(1n, this.count, column.valid);
      column.hasNulls ||= valid !== 0;
      if (valid) arena.bytes.copyWithin(column.valid + used, valid, valid + 8 * count);
      else if (column.hasNulls) arena.kernels.fillLongs(1n, count, column.valid + used);
    }
    // Each batch is in order, but a device's files may not be.
    const first = (this.columns[0].values + used) / 8;
    if (this.count > 0 && arena.longs[first] < arena.longs[first - 1]) this.isSorted = false;
    this.count += count;
  }

  /** Passes the partition's rows on, with the results of the windows, and starts the next. */
  finish(next: (batch: Batch) => void): void {
    const { arena, evaluator } = this.context;
    const { count } = this;
    if (count === 0) return;
    const order = this.isSorted ? 0 : this.sort();
    const vectors: Vector[] = [];
    for (const column of this.columns) {
      const vector = { ...column, valid: column.hasNulls ? column.valid : 0 };
      vectors[column.position] = order ? takeRows(arena, vector, order, count) : vector;
      column.hasNulls = false;
    }
    const partition: Batch = { count, column: (position) => vectors[position] };
    this.windows.forEach((window, index) => {
      // Only the result is kept, since a partition can have millions of rows.
      const [values, valid] = [arena.rows(count), arena.rows(count)];
      const { mark } = arena;
      const result = computeWindow(
        evaluator,
        window,
        this.evaluators[index](partition, 0),
        partition,
      );
      arena.bytes.copyWithin(values, result.values, result.values + 8 * count);
      if (result.valid) arena.bytes.copyWithin(valid, result.valid, result.valid + 8 * count);
      vectors[this.firstResult + index] = { ...result, values, valid: result.valid && valid };
      arena.rewind(mark);
    });

    const { mark } = arena;
    for (let start = 0; start < count; start += SLICE_ROWS) {
      next(sliceRows(partition, start, Math.min(start + SLICE_ROWS, count)));
      arena.rewind(mark);
    }
    arena.rewind();
    this.count = 0;
    this.isSorted = true;
  }

  /** The list of the rows in the order of time. */
  private sort(): number {
    const { arena } = this.context;
    const list = arena.allocate(4 * this.count);
    const times = arena.longs.subarray(this.columns[0].values / 8);
    const rows = Array.from({ length: this.count }, (_, row) => row);
    rows.sort((a, b) => Number(times[a] > times[b]) - Number(times[a] < times[b]));
    arena.ints.set(rows, list / 4);
    return list;
  }
}
