// What statistics tell of the rows of a chunk group, or of one of its pages.

import { contains } from "../../base/time/ranges.js";
import type { StoredType } from "../../base/types.js";
import { OPPOSITE } from "../../columns/filter/bind.js";
import { type ColumnTest, type Condition, FALSE, TRUE } from "../../columns/filter/condition.js";
import { type Bounds, mayMatch } from "../../columns/filter/prune.js";
import { allOf, anyOf } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { ChunkHeaders } from "../../tsfile/metadata/model.js";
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

export class PageSpan implements Span {
  readonly time: Statistics;
  readonly group: GroupSpan;
  readonly times: ChunkHeaders;
  /** Those of the group's `chunks`. */
  readonly headers: readonly ChunkHeaders[];
  readonly page: number;

  constructor(group: GroupSpan, times: ChunkHeaders, headers: PageSpan["headers"], page: number) {
    this.time = times.pages[page].statistics;
    this.group = group;
    this.times = times;
    this.headers = headers;
    this.page = page;
  }

  valuesOf(column: number): SpanValues | undefined {
    const slot = this.group.slotOf(column);
    if (slot < 0) return undefined;
    const { header, pages } = this.headers[slot];
    const statistics = pages.at(this.page)?.statistics;
    if (!statistics?.count) return undefined;
    return { statistics, type: header.type, encoding: header.encoding };
  }
}

/** Whether the pages follow each other, and each page of values lies within its page of times. */
export function arePagesInStep(times: ChunkHeaders, values: readonly ChunkHeaders[]): boolean {
  const { pages } = times;
  for (let i = 0; i < pages.length; i++) {
    const { count, start } = pages[i].statistics;
    if (count === 0 || (i > 0 && start <= pages[i - 1].statistics.end)) return false;
  }
  return values.every(({ pages: own }) =>
    own.every(({ statistics }, i) => {
      const time = pages.at(i)?.statistics;
      if (statistics.count === 0) return true;
      return time !== undefined && statistics.count <= time.count && contains(time, statistics);
    }),
  );
}

/** What is left of a condition once the tests that statistics decide for all rows are put in. */
export function narrow(condition: Condition, span: Span): Condition {
  if (condition.kind === "constant") return condition;
  if ("operands" in condition) {
    const operands = condition.operands.map((operand) => narrow(operand, span));
    return condition.kind === "and" ? allOf(operands) : anyOf(operands);
  }
  const { time } = span;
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
