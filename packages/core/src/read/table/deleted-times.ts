import { contains, type TimeRanges, unionOf } from "../../base/time/ranges.js";
import type { Chunk, Series } from "../../tsfile/metadata/model.js";
import type { Deletion } from "../../tsfile/mods/deletions.js";

export function isWhollyDeleted({ chunks }: Series, deletions: readonly Deletion[]): boolean {
  return (
    deletions.length > 0 &&
    chunks.every(
      (chunk) => chunk.statistics.count === 0 || coversAll(deletedTimes(chunk, deletions), chunk),
    )
  );
}

export function deletedTimes(
  { series, offset, statistics }: Chunk,
  all: readonly Deletion[],
): TimeRanges {
  return unionOf(
    all.filter(({ covers, before, start, end }) => {
      if (offset >= before || end < statistics.start || start > statistics.end) return false;
      return covers === undefined || (series.role !== "time" && covers(series.name));
    }),
  );
}

export function coversAll(times: TimeRanges, { statistics }: Chunk): boolean {
  return times.some((range) => contains(range, statistics));
}
