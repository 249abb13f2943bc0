// What statistics tell of the rows of a chunk group, or of one of its pages.

import { contains } from "../../base/time/ranges.js";
import type { StoredType } from "../../base/types.js";
import { OPPOSITE } from "../../columns/filter/bind.js";
import { type ColumnTest, type Condition, FALSE, TRUE } from "../../columns/filter/condition.js";
import { type Bounds, mayMatch } from "../../columns/filter/prune.js";
import { allOf, anyOf, passes } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { StoredPage } from "../../tsfile/metadata/model.js";
import type { Encoding, Statistics } from "../../tsfile/types.js";
import { boundsOf } from "../plan/bounds.js";
import type { ChunkGroup } from "../plan/chunk-groups.js";

export interface SpanValues {
  readonly statistics: Statistics;
  readonly type: StoredType;
  /** Unknown until the chunk's header has been read. */
  readonly encoding?: Encoding;
}

export interface Span {
  /** The count of rows, and the first and last time. */
  readonly time: Statistics;
  /** Undefined if the column is null in all the rows. */
  valuesOf(column: number): SpanValues | undefined;
}

/** A search is quicker than a map for this many columns. */
const FEW_COLUMNS = 8;

export class GroupSpan implements Span {
  readonly time: Statistics;
  /** The chunks that hold values. A plain chunk is here too. */
  readonly chunks: ChunkGroup["values"];
  private slots: Map<number, number> | undefined;

  constructor({ time, timeColumn, values }: ChunkGroup) {
    this.time = time.statistics;
    this.chunks = timeColumn === undefined ? values : [{ chunk: time, column: timeColumn }];
  }

  /** The position of a column's chunk, or -1. */
  slotOf(column: number): number {
    const { chunks } = this;
    if (chunks.length > FEW_COLUMNS) {
      this.slots ??= new Map(chunks.map((chunk, slot) => [chunk.column, slot]));
      return this.slots.get(column) ?? -1;
    }
    let slot = chunks.length - 1;
    while (slot >= 0 && chunks[slot].column !== column) slot--;
    return slot;
  }

  valuesOf(column: number): SpanValues | undefined {
    const slot = this.slotOf(column);
    if (slot < 0) return undefined;
    const { statistics, series } = this.chunks[slot].chunk;
    return { statistics, type: series.type };
  }
}

/** One page of times, and the pages of values that lie within it. */
export interface PageSpan extends Span {
  readonly times: StoredPage;
  /** The columns that may have values. */
  readonly columns: readonly number[];
  valuesOf(column: number): StoredPage | undefined;
}

export function liesWithin(values: Statistics, time: Statistics): boolean {
  return values.count <= time.count && contains(time, values);
}

/** Whether the pages of times follow each other, and each page of values lies within its own. */
export function areInStep(
  times: readonly StoredPage[],
  values: readonly (readonly StoredPage[])[],
): boolean {
  const follow = times.every(
    ({ statistics: { count, start } }, i) =>
      count > 0 && (i === 0 || start > times[i - 1].statistics.end),
  );
  const fits = ({ statistics }: StoredPage, i: number): boolean =>
    statistics.count === 0 || (i < times.length && liesWithin(statistics, times[i].statistics));
  return follow && values.every((pages) => pages.every(fits));
}

/** Undefined unless the pages are in step. */
export function pageSpansOf(
  group: GroupSpan,
  times: readonly StoredPage[],
  values: readonly (readonly StoredPage[])[],
): PageSpan[] | undefined {
  if (!areInStep(times, values)) return undefined;
  const columns = group.chunks.map(({ column }) => column);
  return times.map((page, i) => ({
    time: page.statistics,
    times: page,
    columns,
    valuesOf(column) {
      const slot = group.slotOf(column);
      const own = slot < 0 ? undefined : values[slot].at(i);
      return own?.statistics.count ? own : undefined;
    },
  }));
}

/** Simplifies a condition by the span's statistics, leaving the tests that rows must still take. */
export function narrow(condition: Condition, span: Span): Condition {
  if (condition.kind === "constant") return condition;
  if ("operands" in condition) {
    const decisive = condition.kind === "and" ? FALSE : TRUE;
    const left: Condition[] = [];
    for (const operand of condition.operands) {
      const rest = narrow(operand, span);
      if (rest === decisive) return decisive;
      if (rest.kind !== "constant") left.push(rest);
    }
    if (left.length === 1) return left[0];
    const isSame =
      left.length === condition.operands.length &&
      left.every((rest, i) => rest === condition.operands[i]);
    if (isSame) return condition;
    return condition.kind === "and" ? allOf(left) : anyOf(left);
  }
  const { time } = span;
  if (
    condition.column === TIME &&
    condition.kind === "compare" &&
    condition.op !== "=" &&
    condition.op !== "!="
  ) {
    // A bound holds for all the times or for none if it does so at both ends.
    const atStart = passes(condition, time.start);
    if (atStart !== passes(condition, time.end)) return condition;
    return atStart ? TRUE : FALSE;
  }
  if (condition.column === TIME) return decide(condition, true, { min: time.start, max: time.end });
  const values = span.valuesOf(condition.column);
  if (!values) return condition.kind === "null" ? TRUE : FALSE;
  const { statistics, type, encoding } = values;
  const bounds = boundsOf(statistics, type, condition.type, encoding);
  return decide(condition, statistics.count === time.count, bounds);
}

function decide(test: ColumnTest, hasNoNull: boolean, bounds: Bounds | undefined): Condition {
  if (test.kind === "null") return hasNoNull ? FALSE : test;
  if (test.kind === "present") return hasNoNull ? TRUE : test;
  if (!bounds) return test;
  if (!mayMatch(test, bounds)) return FALSE;
  const mayFail = test.kind !== "compare" || mayMatch({ ...test, op: OPPOSITE[test.op] }, bounds);
  return hasNoNull && !mayFail ? TRUE : test;
}
