import type { TimeRanges } from "../../base/time/ranges.js";
import type { Deletion } from "../../tsfile/mods/deletions.js";
import { coversAll, deletedTimes } from "../table/deleted-times.js";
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
