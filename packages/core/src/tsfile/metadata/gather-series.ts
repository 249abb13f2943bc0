// Groups chunks into series, for the files that list only chunks: those from before version 2, and
// recovered ones.
import { compareNames } from "../../base/lists.js";
import type { StoredType } from "../../base/types.js";
import type { SeriesRole, Statistics } from "../types.js";
import { fitsIn } from "../widening.js";
import type { Series } from "./model.js";

/** A chunk that has yet to be put with the others of its series. */
export interface LooseChunk {
  readonly name: string;
  readonly type: StoredType;
  readonly role: SeriesRole;
  readonly offset: number;
  readonly statistics: Statistics;
}

const NO_VALUES: Statistics["values"] = () => ({});

/** Statistics that say nothing about values. */
export function countAndTimes(count: number, start: bigint, end: bigint): Statistics {
  return { count, start, end, values: NO_VALUES };
}

export const NO_POINTS = countAndTimes(0, 0n, -1n);

/** The count and the times of two parts together. */
export function joinStatistics(a: Statistics, b: Statistics): Statistics {
  if (b.count === 0) return a;
  if (a.count === 0) return countAndTimes(b.count, b.start, b.end);
  const start = a.start < b.start ? a.start : b.start;
  return countAndTimes(a.count + b.count, start, a.end > b.end ? a.end : b.end);
}

/** The series of one device's chunks, sorted by name. */
export function gatherSeries(chunks: readonly LooseChunk[]): Series[] {
  const bySeries = new Map<string, LooseChunk[]>();
  for (const chunk of chunks) {
    const key = `${chunk.role} ${chunk.name}`;
    const members = bySeries.get(key);
    if (members) members.push(chunk);
    else bySeries.set(key, [chunk]);
  }
  return [...bySeries.values()].map(toSeries).sort((a, b) => compareNames(a.name, b.name));
}

function toSeries(members: readonly LooseChunk[]): Series {
  const { name, role } = members[0];
  const type = members.map((chunk) => chunk.type).reduce(widerType);
  const statistics = members.map((chunk) => chunk.statistics).reduce(joinStatistics);
  const series: Series = { name, type, role, statistics, chunks: [] };
  for (const chunk of members) {
    // Values in statistics are taken to be of the series' type.
    const own =
      chunk.type === type ? chunk.statistics : joinStatistics(NO_POINTS, chunk.statistics);
    series.chunks.push({ series, offset: chunk.offset, statistics: own });
  }
  return series;
}

/** Of two types that clash, the first stays, and a chunk of the other is refused when it is read. */
export function widerType(first: StoredType, second: StoredType): StoredType {
  const isData = second !== "VECTOR" && second !== "OBJECT";
  return isData && fitsIn(first, second) ? second : first;
}
