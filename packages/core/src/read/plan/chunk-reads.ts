// Which bytes to fetch ahead for a plan. The index gives each chunk's offset but not its size.
import { groupBy } from "../../base/lists.js";
import { compareStarts } from "../../base/time/ranges.js";
import type { ByteRange } from "../../storage/byte-ranges.js";
import type { Input } from "../../storage/input.js";
import { mostToFetch } from "../../tsfile/decode/read-chunk.js";
import type { Chunk, TsFile } from "../../tsfile/metadata/model.js";
import type { StoredDevice } from "../table/table-file.js";
import type { ChunkGroup } from "./chunk-groups.js";
import type { Run } from "./plan-stream.js";

export interface ChunkRead extends ByteRange {
  readonly chunk: Chunk;
  readonly input: Input;
}

/** The first bytes of each chunk, in the order in which the streams will ask for them. */
export function planReads(streams: readonly (readonly Run[])[], window: number): ChunkRead[] {
  const reads: ChunkRead[] = [];
  const addGroup = ({ file, isPartial }: Run, { time, values }: ChunkGroup): void => {
    const most = mostToFetch({ probe: file.input.readCost, window }, isPartial(time));
    reads.push(headOf(time, file, most));
    for (const { chunk } of values) reads.push(headOf(chunk, file, most));
  };
  for (const runs of streams) {
    if (runs.length === 1) {
      for (const group of runs[0].groups) addGroup(runs[0], group);
      continue;
    }
    const all = runs.flatMap((run) => run.groups.map((group) => ({ run, group })));
    all.sort((a, b) => compareStarts(a.group.time.statistics, b.group.time.statistics));
    for (const { run, group } of all) addGroup(run, group);
  }
  return reads;
}

function headOf(chunk: Chunk, { input, dataEnd }: TsFile, most: number): ChunkRead {
  const { offset, likelySize = Infinity } = chunk;
  const end = Math.min(offset + (likelySize <= most ? likelySize : input.readCost), dataEnd);
  return { chunk, input, start: offset, end: Math.max(end, offset) };
}

/**
 * A chunk ends where the next one starts, if no unknown chunk lies between them. That is taken to
 * hold within one flush of a device, and between devices when `areNeighbours` says that none was
 * left out. A wrong guess costs only a larger or a second read.
 */
export function estimateSizes(devices: Iterable<StoredDevice>, areNeighbours: boolean): void {
  for (const ofFile of groupBy(devices, ({ file }) => file).values()) {
    estimateInFile(ofFile, areNeighbours);
  }
}

function estimateInFile(devices: readonly StoredDevice[], areNeighbours: boolean): void {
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
    if (isAdjacent && size <= largestPlausibleSize(chunk)) chunk.likelySize = size;
  }
}

function areOfOneFlush(chunk: Chunk, { statistics }: Chunk): boolean {
  return statistics.count === 0 || statistics.start <= chunk.statistics.end;
}

/** Generous for numbers. Chunks of long texts exceed it, and are sized by their headers. */
function largestPlausibleSize({ statistics }: Chunk): number {
  return 1024 + 32 * statistics.count;
}
