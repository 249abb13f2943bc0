// Arranges a device's chunks into runs that can each be read from start to end.
import { DataFault, locate } from "../../base/errors.js";
import { compareStarts, contains, type TimeRanges } from "../../base/time/ranges.js";
import type { Chunk, Series } from "../../tsfile/metadata/model.js";

/** Chunks that are read side by side: a plain chunk alone, or a time chunk and its values. */
export interface ChunkGroup {
  /** The chunk that holds the times. */
  readonly time: Chunk;
  /** Where a plain chunk's values go. Undefined if only its times are needed. */
  readonly timeColumn?: number;
  readonly values: { readonly chunk: Chunk; readonly column: number }[];
  readonly deleted?: Deleted | undefined;
}

/** The times at which a group's rows are gone, and those at which a column's values are. */
export interface Deleted {
  readonly rows: TimeRanges;
  readonly values: ReadonlyMap<number, TimeRanges>;
}

/** A series, and the table column that its values go to. */
export interface SeriesColumn {
  readonly series: Series;
  readonly column: number;
}

export function plainGroups(series: Series, column: number | undefined): ChunkGroup[] {
  return series.chunks.filter(hasPoints).map((time) => ({ time, timeColumn: column, values: [] }));
}

/**
 * Lists of value and time chunks cannot be paired by position, since a column can be missing from
 * a group. A value chunk belongs to the time chunk before it in the file; or, as IoTDB's compaction
 * writes columns in batches, to the one that spans its times.
 */
export function alignedGroups(
  file: string,
  time: Series | undefined,
  values: readonly SeriesColumn[],
): ChunkGroup[] {
  const groups = (time?.chunks ?? [])
    .filter(hasPoints)
    .map((chunk): ChunkGroup => ({ time: chunk, values: [] }))
    .sort((a, b) => a.time.offset - b.time.offset);
  for (const { series, column } of values) {
    let before = 0;
    for (const chunk of series.chunks) {
      if (!hasPoints(chunk)) continue;
      while (before + 1 < groups.length && groups[before + 1].time.offset < chunk.offset) before++;
      const group = fits(groups.at(before), chunk, column)
        ? groups[before]
        : findFitting(groups, chunk, column);
      if (!group) {
        const fault = new DataFault("no chunk of times goes with it");
        throw locate(fault, file, `the chunk of ${series.name}`, chunk.offset);
      }
      group.values.push({ chunk, column });
    }
  }
  return groups;
}

function findFitting(groups: ChunkGroup[], chunk: Chunk, column: number): ChunkGroup | undefined {
  return groups.find((group) => fits(group, chunk, column));
}

function fits(group: ChunkGroup | undefined, chunk: Chunk, column: number): boolean {
  if (!group || !contains(group.time.statistics, chunk.statistics)) return false;
  return group.values.at(-1)?.column !== column;
}

/** One run in time order, unless groups overlap: then several, the later written last. */
export function splitIntoRuns(groups: readonly ChunkGroup[]): (readonly ChunkGroup[])[] {
  if (groups.length <= 1) return groups.length === 0 ? [] : [groups];
  const byTime = splitAtOverlaps(
    groups.toSorted((a, b) => compareStarts(a.time.statistics, b.time.statistics)),
  );
  if (byTime.length === 1) return byTime;
  return splitAtOverlaps(groups.toSorted((a, b) => a.time.offset - b.time.offset));
}

function splitAtOverlaps(groups: readonly ChunkGroup[]): ChunkGroup[][] {
  const runs: ChunkGroup[][] = [];
  groups.forEach((group, i) => {
    const follows = i > 0 && group.time.statistics.start > groups[i - 1].time.statistics.end;
    if (follows) runs[runs.length - 1].push(group);
    else runs.push([group]);
  });
  return runs;
}

function hasPoints(chunk: Chunk): boolean {
  return chunk.statistics.count > 0;
}
