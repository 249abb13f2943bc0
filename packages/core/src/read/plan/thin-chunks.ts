import { groupBy } from "../../base/lists.js";
import { compareStarts } from "../../base/time/ranges.js";
import type { Chunk } from "../../tsfile/metadata/model.js";
import type { Buckets } from "./buckets.js";
import { candidatesAmong } from "./candidates.js";
import type { ChunkGroup } from "./chunk-groups.js";

/** What the statistics of chunks decide for a downsampled stream. */
export interface Thinning {
  readonly buckets: Buckets;
  /** The chunks whose statistics describe points that will all be in the table. */
  readonly reliable: ReadonlySet<Chunk>;
  /** Those of them that hold no point that will be kept. */
  readonly idle: ReadonlySet<Chunk>;
}

export function thinChunks(groups: readonly ChunkGroup[], buckets: Buckets): Thinning {
  const placed = groups.flatMap(({ time, timeColumn, values, deleted }) =>
    (timeColumn === undefined ? values : [{ chunk: time, column: timeColumn }]).map((value) => ({
      ...value,
      isWhole: deleted === undefined,
    })),
  );
  const reliable = new Set<Chunk>();
  const idle = new Set<Chunk>();
  for (const ofColumn of groupBy(placed, ({ column }) => column).values()) {
    ofColumn.sort((a, b) => compareStarts(a.chunk.statistics, b.chunk.statistics));
    const chunks: Chunk[] = [];
    let reach: bigint | undefined;
    for (const [i, { chunk, isWhole }] of ofColumn.entries()) {
      // Where chunks overlap, one may overwrite the other's points.
      const { start, end } = chunk.statistics;
      const next = ofColumn.at(i + 1)?.chunk.statistics.start;
      const isAlone = (reach === undefined || start > reach) && (next === undefined || next > end);
      if (isAlone && isWhole) chunks.push(chunk);
      if (reach === undefined || end > reach) reach = end;
    }
    const candidates = candidatesAmong(chunks, buckets, ({ series }) => series.type);
    for (const chunk of chunks) {
      reliable.add(chunk);
      if (!candidates.has(chunk)) idle.add(chunk);
    }
  }
  return { buckets, reliable, idle };
}

/** The group without its idle chunks; undefined if that leaves no values. */
export function withoutIdle(group: ChunkGroup, { idle }: Thinning): ChunkGroup | undefined {
  if (group.timeColumn !== undefined) return idle.has(group.time) ? undefined : group;
  const values = group.values.filter(({ chunk }) => !idle.has(chunk));
  return values.length === 0 ? undefined : { ...group, values };
}
