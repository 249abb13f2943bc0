// Finds a file's complete chunk groups by following the markers from its head
// (ChunkGroupHeader.java; up to version 2, ChunkGroupFooter.java).
import { DataFault } from "../../base/errors.js";
import { readName } from "../fields.js";
import { Marker, WITHOUT_ROLE } from "../markers.js";
import { readKey } from "../metadata/read-index.js";
import { endsGroup } from "./group-end.js";
import { type FoundChunk, MOST_HEADER_BYTES, type Scan, scanChunk } from "./scan-chunk.js";

export interface FoundGroup {
  readonly segments: readonly (string | null)[];
  readonly chunks: readonly FoundChunk[];
  readonly bytes: number;
}

export interface ScanEnd {
  /** Where the last complete item ends. */
  readonly offset: number;
  /** Whether the marker that ends the data lies there. */
  readonly isAtIndex: boolean;
}

/** The items that say nothing about rows, and their sizes. */
const SKIPPED: Partial<Record<number, number>> = { [Marker.VERSION]: 9, [Marker.PLAN_INDEXES]: 17 };

/** Calls `use` with each complete group. `dataEnd` is known if the footer could be read. */
export async function scanGroups(
  scan: Scan,
  start: number,
  dataEnd: number | undefined,
  use: (group: FoundGroup) => Promise<void>,
): Promise<ScanEnd> {
  const { size } = scan.input;
  let offset = Math.min(start, size);
  while (offset < size) {
    const marker = await markerAt(scan, offset);
    if (marker === Marker.INDEX) return { offset, isAtIndex: true };
    const skipped = SKIPPED[marker];
    if (skipped !== undefined) {
      if (offset + skipped > size) break;
      offset += skipped;
      continue;
    }

    const reading =
      scan.version === 2 ? readWithFooter(scan, offset) : readWithHeader(scan, offset, dataEnd);
    const group = await reading.catch((error: unknown) => {
      if (!(error instanceof DataFault)) throw error;
      return undefined;
    });
    if (!group) break;
    if (group.chunks.length > 0) await use(group);
    offset += group.bytes;
  }
  return { offset, isAtIndex: false };
}

async function readWithHeader(
  scan: Scan,
  start: number,
  dataEnd: number | undefined,
): Promise<FoundGroup | undefined> {
  const header = await scan.window.parse(start, start + MOST_HEADER_BYTES, (reader) => ({
    marker: reader.byte(),
    segments: readKey(reader, scan.version),
    end: reader.offset,
  }));
  const { marker, segments } = header;
  if (marker !== Marker.GROUP || !segments.some(Boolean)) return undefined;
  const { chunks, end } = await readChunks(scan, header.end);
  const isComplete = end === dataEnd || (await endsGroup(scan, end));
  return isComplete ? { segments, chunks, bytes: end - start } : undefined;
}

/** Up to version 2, a group ends with its device's name, its size and its number of chunks. */
async function readWithFooter(scan: Scan, start: number): Promise<FoundGroup | undefined> {
  const { chunks, end } = await readChunks(scan, start);
  return scan.window.parse(end, end + MOST_HEADER_BYTES, (reader) => {
    if (reader.byte() !== Marker.GROUP) return undefined;
    const name = readName(reader, 2);
    const isWhole = reader.size64() === end - start && reader.int32() === chunks.length;
    if (!isWhole || name === "" || name.includes("\0")) return undefined;
    return { segments: [name], chunks, bytes: reader.offset - start };
  });
}

async function readChunks(
  scan: Scan,
  start: number,
): Promise<{ chunks: FoundChunk[]; end: number }> {
  const chunks: FoundChunk[] = [];
  let isAligned = false;
  for (let end = start; ;) {
    const kind = (await markerAt(scan, end)) & WITHOUT_ROLE;
    if (kind !== Marker.CHUNK && kind !== Marker.SINGLE_PAGE_CHUNK) return { chunks, end };
    const chunk: FoundChunk = await scanChunk(scan, end, isAligned);
    isAligned ||= chunk.role === "time";
    chunks.push(chunk);
    end = chunk.header.end;
  }
}

function markerAt({ window }: Scan, offset: number): Promise<number> {
  return window.parse(offset, offset + 1, (reader) => reader.byte());
}
