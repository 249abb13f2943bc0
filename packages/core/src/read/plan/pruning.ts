// What statistics rule out. A skipped chunk or page leaves nulls in rows that other series still
// give. No test but IS NULL passes on a null, and that one never rules anything out, so such rows
// fail the filter as they should.
import {
  ALL_TIME,
  intersectAll,
  MAX_TIME,
  MIN_TIME,
  overlaps,
  type TimeRange,
  type TimeRanges,
  unionOf,
} from "../../base/time/ranges.js";
import type { StoredType } from "../../base/types.js";
import type { ColumnTest, Condition } from "../../columns/filter/condition.js";
import { mayMatch } from "../../columns/filter/prune.js";
import { allOf } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { PageValues } from "../../tsfile/decode/page-group.js";
import type { Series } from "../../tsfile/metadata/model.js";
import type { Encoding, Statistics } from "../../tsfile/types.js";
import { boundsOf } from "./bounds.js";

/** Whether a page of these times can hold a wanted row, given what is known of its columns. */
export type PageTest = (
  page: TimeRange,
  valuesOf: (column: number) => PageValues | undefined,
) => boolean;

/** The times at which a row can match, judged by the statistics of chunks. */
export function candidateTimes(
  condition: Condition,
  seriesOf: (column: number) => readonly Series[],
): TimeRanges {
  switch (condition.kind) {
    case "constant":
      return condition.value ? ALL_TIME : [];
    case "and":
      return intersectAll(condition.operands.map((part) => candidateTimes(part, seriesOf)));
    case "or":
      return unionOf(condition.operands.flatMap((part) => candidateTimes(part, seriesOf)));
    default:
      if (condition.column === TIME) return unionOf(timesOf(condition));
      if (condition.kind === "null") return ALL_TIME;
      return unionOf(
        seriesOf(condition.column).flatMap(({ chunks, type }) =>
          chunks.map((chunk) => chunk.statistics).filter((all) => mayPass(condition, all, type)),
        ),
      );
  }
}

/** The bounds on time that a condition insists on, which sorted rows meet by a search. */
export function splitOffTimes(condition: Condition): { range: TimeRange; rest: Condition } {
  let [{ start, end }] = ALL_TIME;
  const rest: Condition[] = [];
  for (const part of condition.kind === "and" ? condition.operands : [condition]) {
    if (part.kind !== "compare" || part.column !== TIME || part.op === "!=") {
      rest.push(part);
      continue;
    }
    const time = part.value as bigint;
    const step = part.op.endsWith("=") ? 0n : 1n;
    if (!part.op.startsWith("<") && time + step > start) start = time + step;
    if (!part.op.startsWith(">") && time - step < end) end = time - step;
  }
  return { range: { start, end }, rest: allOf(rest) };
}

/** Tests pages by their times and, where `condition` is given, by their values. */
export function pageTest(times: TimeRanges, condition: Condition | undefined): PageTest {
  return (page, valuesOf) => {
    if (!overlaps(times, page)) return false;
    if (!condition) return true;
    return mayHold(condition, (test) => {
      const values = valuesOf(test.column);
      return !values || mayPass(test, values.statistics, values.type, values.encoding);
    });
  };
}

function mayHold(condition: Condition, mayPassTest: (test: ColumnTest) => boolean): boolean {
  switch (condition.kind) {
    case "constant":
      return condition.value;
    case "and":
      return condition.operands.every((part) => mayHold(part, mayPassTest));
    case "or":
      return condition.operands.some((part) => mayHold(part, mayPassTest));
    default:
      return condition.kind === "null" || mayPassTest(condition);
  }
}

function mayPass(
  test: ColumnTest,
  statistics: Statistics,
  type: StoredType,
  encoding?: Encoding,
): boolean {
  if (statistics.count === 0) return false;
  const bounds = boundsOf(statistics, type, test.type, encoding);
  return !bounds || mayMatch(test, bounds);
}

function timesOf(test: ColumnTest): readonly TimeRange[] {
  if (test.kind === "null") return [];
  if (test.kind === "in" && !test.negated) {
    return test.values.map((value) => ({ start: value as bigint, end: value as bigint }));
  }
  if (test.kind !== "compare") return ALL_TIME;
  const time = test.value as bigint;
  const ranges: TimeRange[] = [];
  if (test.op.includes("<") || test.op === "!=") ranges.push({ start: MIN_TIME, end: time - 1n });
  if (test.op.includes(">") || test.op === "!=") ranges.push({ start: time + 1n, end: MAX_TIME });
  if (test.op.endsWith("=") && test.op !== "!=") ranges.push({ start: time, end: time });
  return ranges;
}
