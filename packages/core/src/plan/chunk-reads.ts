// Which bytes to fetch ahead for a plan. The index gives each chunk's offset but not its size.
import { groupBy } from "../group-by.js";
import type { Chunk } from "../metadata/model.js";
import type { ByteRange } from "../source/byte-ranges.js";
import type { Input } from "../source/input.js";
import type { ChunkGroup } from "./chunk-groups.js";
import type { Run, StoredDevice } from "./plan-stream.js";
import { compareStarts } from "./time-ranges.js";

export interface ChunkRead extends ByteRange {
  readonly chunk: Chunk;
  readonly input: Input;
}

export interface ReadSizes {
  /** Enough for a header, and for a chunk of a few points. */
  readonly probe: number;
  /** The most to fetch of one chunk. */
  readonly window: number;
}

/** The size up to which a chunk is fetched whole. Going page by page pays only in a large one. */
export function mostToFetch({ probe, window }: ReadSizes, isPartial: boolean): number {
  return isPartial ? Math.min(16 * probe, window) : window;
}

/** The first bytes of each chunk, in the order in which the streams will ask for them. */
export function planReads(
  streams: readonly (readonly Run[])[],
  sizeOf: ReadonlyMap<Chunk, number>,
  window: number,
): ChunkRead[] {
  const reads: ChunkRead[] = [];
  for (const runs of streams) {
    const groups: { run: Run; group: ChunkGroup }[] = [];
    for (const run of runs) {
      for (const group of run.groups) groups.push({ run, group });
    }
    groups.sort((a, b) => compareStarts(a.group.time.statistics, b.group.time.statistics));
    for (const { run, group } of groups) {
      const { input } = run.file;
      const probe = input.readCost;
      const most = mostToFetch({ probe, window }, run.isPartial(group.time));
      const add = (chunk: Chunk): void => {
        const size = sizeOf.get(chunk) ?? probe;
        const end = Math.min(chunk.offset + (size <= most ? size : probe), run.file.dataEnd);
        reads.push({ chunk, input, start: chunk.offset, end: Math.max(end, chunk.offset) });
      };
      add(group.time);
      for (const { chunk } of group.values) add(chunk);
    }
  }
  return reads;
}

/**
 * A chunk ends where the next one starts, if no unknown chunk lies between them. That is taken to
 * hold within one flush of a device, and between devices when `areNeighbours` says that none was
 * left out. A wrong guess costs only a larger or a second read.
 */
export function estimateSizes(
  devices: Iterable<StoredDevice>,
  areNeighbours: boolean,
): Map<Chunk, number> {
  const sizes = new Map<Chunk, number>();
  for (const ofFile of groupBy(devices, ({ file }) => file).values()) {
    addSizes(sizes, ofFile, areNeighbours);
  }
  return sizes;
}

function addSizes(
  sizes: Map<Chunk, number>,
  devices: readonly StoredDevice[],
  areNeighbours: boolean,
): void {
  const placed: { chunk: Chunk; device: StoredDevice }[] = [];
  for (const device of devices) {
    for (const { chunks } of device.series) {
      for (const chunk of chunks) placed.push({ chunk, device });
    }
  }
  placed.sort((a, b) => a.chunk.offset - b.chunk.offset);

  for (let i = 1; i < placed.length; i++) {
    const { chunk, device } = placed[i - 1];
    const next = placed[i];
    const size = next.chunk.offset - chunk.offset;
    const isAdjacent = next.device === device ? areOfOneFlush(chunk, next.chunk) : areNeighbours;
    if (isAdjacent && size <= largestPlausibleSize(chunk)) sizes.set(chunk, size);
  }
}

function areOfOneFlush(chunk: Chunk, { statistics }: Chunk): boolean {
  return statistics.count === 0 || statistics.start <= chunk.statistics.end;
}

/** Generous for numbers. Chunks of long texts exceed it, and are sized by their headers. */
function largestPlausibleSize({ statistics }: Chunk): number {
  return 1024 + 32 * statistics.count;
}
