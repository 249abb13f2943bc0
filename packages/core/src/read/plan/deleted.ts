import { contains, type TimeRanges, unionOf } from "../../base/time/ranges.js";
import type { Chunk, Series } from "../../tsfile/metadata/model.js";
import type { Deletion } from "../../tsfile/mods/deletions.js";
import type { ChunkGroup } from "./chunk-groups.js";

/** The group with what is deleted from it; undefined if that is all of it. */
export function afterDeletions(
  group: ChunkGroup,
  deletions: readonly Deletion[],
): ChunkGroup | undefined {
  const rows = deletedTimes(group.time, deletions);
  if (coversAll(rows, group.time)) return undefined;
  const values = new Map<number, TimeRanges>();
  const left = group.values.filter(({ chunk, column }) => {
    const times = deletedTimes(chunk, deletions);
    if (coversAll(times, chunk)) return false;
    if (times.length > 0) values.set(column, times);
    return true;
  });
  const isTouched = rows.length > 0 || values.size > 0;
  return { ...group, values: left, deleted: isTouched ? { rows, values } : undefined };
}

export function isWhollyDeleted({ chunks }: Series, deletions: readonly Deletion[]): boolean {
  return (
    deletions.length > 0 &&
    chunks.every(
      (chunk) => chunk.statistics.count === 0 || coversAll(deletedTimes(chunk, deletions), chunk),
    )
  );
}

function deletedTimes({ series, offset, statistics }: Chunk, all: readonly Deletion[]): TimeRanges {
  return unionOf(
    all.filter(({ covers, before, start, end }) => {
      if (offset >= before || end < statistics.start || start > statistics.end) return false;
      return covers === undefined || (series.role !== "time" && covers(series.name));
    }),
  );
}

function coversAll(times: TimeRanges, { statistics }: Chunk): boolean {
  return times.some((range) => contains(range, statistics));
}
