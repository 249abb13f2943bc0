// Takes a column's totals from statistics, wherever they are sure to equal those of its values.
import {
  compareStarts,
  contains,
  overlaps,
  type TimeRange,
  type TimeRanges,
} from "../../base/time/ranges.js";
import type { DataType } from "../../base/types.js";
import type { Condition } from "../../columns/filter/condition.js";
import { TIME } from "../../columns/rows.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { readChunk } from "../../tsfile/decode/read-chunk.js";
import type { Series, TsFile } from "../../tsfile/metadata/model.js";
import type { Encoding, Statistics } from "../../tsfile/types.js";
import { boundsOf, isLossless } from "../plan/bounds.js";
import { candidateTimes } from "../plan/pruning.js";
import type { Totals } from "./totals.js";

export interface Wanted {
  readonly column: number;
  readonly type: DataType;
  readonly withExtremes: boolean;
}

/** The times that pass a condition. Undefined if it depends on more than the time. */
export function exactTimes(condition: Condition): TimeRanges | undefined {
  return testsOnlyTime(condition) ? candidateTimes(condition, () => []) : undefined;
}

function testsOnlyTime(condition: Condition): boolean {
  if (condition.kind === "constant") return true;
  if ("operands" in condition) return condition.operands.every(testsOnlyTime);
  const isInexact = condition.kind === "like" || (condition.kind === "in" && condition.negated);
  return condition.column === TIME && !isInexact;
}

/** Whether each point of a series is one that a scan gives, and none replaces another. */
export function isCountable(series: Series, file: TsFile): boolean {
  // C++ lets a plain chunk repeat a time. Unlike Java and us, it starts with another property.
  const [firstProperty] = file.properties.keys();
  const mayRepeat = file.version === 4 && firstProperty !== "encryptLevel";
  if (file.dialect || (series.role === "plain" && mayRepeat)) return false;
  const spans = series.chunks.map(({ statistics }) => statistics).filter(({ count }) => count > 0);
  return spans.sort(compareStarts).every((span, i) => i === 0 || span.start > spans[i - 1].end);
}

/** Adds what statistics tell of the points at `times`, and returns the times left to decode. */
export async function settle(
  series: Series,
  context: DecodeContext,
  times: TimeRanges,
  wanted: Wanted,
  totals: Totals,
): Promise<TimeRange[]> {
  const isWhole = (span: TimeRange): boolean => times.some((range) => contains(range, span));
  const isWanted = (span: Statistics): boolean => span.count > 0 && overlaps(times, span);

  /** Without the encoding, which only a chunk's header has, floats may have been rounded. */
  function take(statistics: Statistics, encoding: Encoding = "RLE"): boolean {
    const { count, start, end } = statistics;
    if (!isWhole(statistics)) return false;
    if (wanted.column === TIME || !wanted.withExtremes) {
      if (wanted.column === TIME) totals.add(count, start, end);
      else totals.add(count);
      return true;
    }
    if (!isLossless(series.type, encoding)) return false;
    const bounds = boundsOf(statistics, series.type, wanted.type, encoding);
    if (bounds) totals.add(count, bounds.min as number | bigint, bounds.max as number | bigint);
    return bounds !== undefined;
  }

  const left: TimeRange[] = [];
  for (const chunk of series.chunks) {
    if (!isWanted(chunk.statistics) || take(chunk.statistics)) continue;
    const { header, pages } = await readChunk(context, chunk, true);
    for (const { statistics } of pages) {
      if (isWanted(statistics) && !take(statistics, header.encoding)) left.push(statistics);
    }
  }
  return left;
}
