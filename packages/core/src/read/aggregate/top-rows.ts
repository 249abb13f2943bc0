// Leaves out the rows and pages that cannot be among the first few of an order.
//
// Each row has a score, and the highest come first. Rows of different keys may share a score, such
// as a null and an infinity, so a row is left out only if enough others score strictly higher.

import type { Evaluate } from "../../columns/compute/evaluate.js";
import { Doubles, selectRank } from "../../columns/compute/select.js";
import { type Batch, selectRows } from "../../columns/compute/vectors.js";
import { TIME } from "../../columns/rows.js";
import { type Extremes, extremesOf } from "../plan/bounds.js";
import type { Argument } from "./from-statistics.js";
import type { Top } from "./pipeline.js";
import type { PipelineContext, PreviewKind } from "./sink.js";
import type { Span } from "./span.js";

/** A score that enough rows of the table reach. The tasks of one thread pass it on. */
export interface SharedBound {
  score: number;
}

/** The lowest of the highest `count` scores that it is given. */
class Leaders {
  bound = -Infinity;
  private readonly count: number;
  private readonly scores = new Doubles();

  constructor(count: number) {
    this.count = count;
  }

  add(score: number, times = 1): void {
    if (score <= this.bound) return;
    const copies = Math.min(times, this.count);
    const all = this.scores.reserve(copies);
    for (let i = 0; i < copies; i++) all[this.scores.length++] = score;
  }

  /** Takes the scores that were added into account, and forgets those that are out. */
  update(): number {
    const { values } = this.scores;
    const extra = values.length - this.count;
    if (extra > 0 || (extra === 0 && this.bound === -Infinity)) {
      selectRank(values, extra);
      this.bound = values[extra];
      values.copyWithin(0, extra);
      this.scores.length = this.count;
    }
    return this.bound;
  }

  clear(): void {
    this.bound = -Infinity;
    this.scores.length = 0;
  }
}

export class TopRows {
  private readonly context: PipelineContext;
  private readonly top: Top;
  private readonly evaluate: Evaluate;
  private readonly column: Argument | undefined;
  private readonly shared: SharedBound;
  private readonly sign: number;
  private readonly nullScore: number;
  /** Of the rows that have passed, and of those that statistics promise. */
  private readonly passed: Leaders;
  private readonly promised: Record<PreviewKind, Leaders>;

  constructor(context: PipelineContext, top: Top, shared: SharedBound) {
    this.context = context;
    this.top = top;
    this.evaluate = context.evaluator.compile(top.key);
    this.column = context.bareColumn(top.key);
    this.shared = top.isPerDevice ? { score: -Infinity } : shared;
    this.sign = top.isDescending ? 1 : -1;
    this.nullScore = top.nullsFirst ? Infinity : -Infinity;
    this.passed = new Leaders(top.count);
    const leaders = (): Leaders => new Leaders(top.count);
    this.promised = { chunks: leaders(), pages: leaders(), "known pages": leaders() };
  }

  startDeviceSet(): void {
    if (!this.top.isPerDevice) return;
    this.shared.score = -Infinity;
    for (const leaders of [this.passed, ...Object.values(this.promised)]) leaders.clear();
  }

  /** Raises the cutoff: each span has a row at its better extreme, and none below the worse. */
  preview(spans: readonly Span[], kind: PreviewKind): void {
    const leaders = this.promised[kind];
    for (const span of spans) {
      const scores = this.scoresOf(span);
      if (!scores) continue;
      leaders.add(scores.reached);
      leaders.add(scores.lowest, scores.count - 1);
    }
    this.shared.score = Math.max(this.shared.score, leaders.update());
  }

  rulesOut(span: Span): boolean {
    if (!this.column) return false;
    const { column } = this.column;
    const count =
      column === TIME ? span.time.count : (span.valuesOf(column)?.statistics.count ?? 0);
    const ofValues = count === 0 ? -Infinity : (this.scoresOf(span)?.highest ?? Infinity);
    const highest = count < span.time.count ? Math.max(ofValues, this.nullScore) : ofValues;
    return highest < this.shared.score || highest <= this.tiesLoseAt();
  }

  candidates(batch: Batch): Batch {
    const { arena } = this.context;
    const { count } = batch;
    const key = this.evaluate(batch, 0);
    let { values } = key;
    if (!key.isDouble)
      arena.kernels.widenLongs(values, values, count, (values = arena.rows(count)), 0);
    const rows = arena.allocate(4 * count);
    const scores = arena.rows(count);
    const { ints, doubles } = arena;
    const { sign, nullScore, passed, shared } = this;

    const least = shared.score;
    const lost = this.tiesLoseAt();
    let found = 0;
    for (let row = 0; row < count; row++) {
      let score = sign * doubles[(values >> 3) + row];
      if (key.valid !== 0 && ints[(key.valid >> 2) + 2 * row] === 0) score = nullScore;
      else if (Number.isNaN(score)) score = sign * Infinity;
      if (score < least || score <= lost) continue;
      passed.add(score);
      doubles[(scores >> 3) + found] = score;
      ints[(rows >> 2) + found++] = row;
    }

    shared.score = Math.max(least, passed.update());
    let kept = 0;
    for (let i = 0; i < found; i++) {
      if (doubles[(scores >> 3) + i] >= shared.score)
        ints[(rows >> 2) + kept++] = ints[(rows >> 2) + i];
    }
    return selectRows(arena, batch, rows, kept);
  }

  /** The score at which a row loses to earlier rows with the same key. NaN if there is none. */
  private tiesLoseAt(): number {
    const { bound } = this.passed;
    return this.top.isOnlyKey && Math.abs(bound) < 2 ** 53 ? bound : NaN;
  }

  /** No value scores outside `lowest` and `highest`, and one has at least `reached`. */
  private scoresOf(
    span: Span,
  ): Record<"lowest" | "reached" | "highest" | "count", number> | undefined {
    if (!this.column) return undefined;
    let { count } = span.time;
    const { start, end } = span.time;
    let extremes: Extremes | undefined;
    if (this.column.column === TIME) {
      extremes = { min: { atLeast: start, atMost: start }, max: { atLeast: end, atMost: end } };
    } else {
      const values = span.valuesOf(this.column.column);
      extremes = values && extremesOf(values.statistics, values.type, values.encoding);
      count = values?.statistics.count ?? 0;
    }
    if (!extremes) return undefined;
    const { min, max } = extremes;
    return this.top.isDescending
      ? {
          lowest: Number(min.atLeast),
          reached: Number(max.atLeast),
          highest: Number(max.atMost),
          count,
        }
      : {
          lowest: -Number(max.atMost),
          reached: -Number(min.atMost),
          highest: -Number(min.atLeast),
          count,
        };
  }
}
