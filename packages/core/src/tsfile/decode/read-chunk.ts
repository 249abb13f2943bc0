// Reads a chunk's header and those of its pages. Most chunks are at hand by then, and a file can
// have millions, so a promise is made only when bytes are missing.
import { type Block, ByteReader, OutOfBytes } from "../../base/bytes/byte-reader.js";
import { DataFault, locate } from "../../base/errors.js";
import { appended } from "../../base/lists.js";
import type { Chunk, StoredPage } from "../metadata/model.js";
import { parsed } from "../metadata/read-statistics.js";
import type { ChunkHeader, Page } from "../types.js";
import type { DecodeContext } from "./context.js";
import { dialectOf } from "./dialect.js";
import { describe, OpenChunk } from "./open-chunk.js";

/** How far the headers have been read. */
interface Walk {
  readonly context: DecodeContext;
  readonly chunk: Chunk;
  pages: Page[];
  header: ChunkHeader | undefined;
  offset: number;
}

/** `isPartial` says that only some pages may be wanted, so that a large chunk is not fetched. */
export function readChunk(
  context: DecodeContext,
  chunk: Chunk,
  isPartial: boolean,
): OpenChunk | Promise<OpenChunk> {
  const walk: Walk = { context, chunk, pages: [], header: undefined, offset: chunk.offset };
  const head = context.fetchHead(chunk);
  if (head instanceof Promise) return finishWalk(walk, head, isPartial);
  const header = advance(walk, head);
  if (!header) return finishWalk(walk, head, isPartial);
  return new OpenChunk(context, chunk, header, walk.pages, head);
}

/**
 * Reads the headers of a chunk from blocks that are each good only until the next is asked for.
 * `probe` is the size of a first guess at a header.
 */
export function readPagesNow(
  context: DecodeContext,
  chunk: Chunk,
  probe: number,
  read: (start: number, end: number) => Block,
): StoredPage[] {
  const walk: Walk = { context, chunk, pages: [], header: undefined, offset: chunk.offset };
  const pages: StoredPage[] = [];
  for (let size = probe; ;) {
    const { offset } = walk;
    const end = Math.min(offset + size, walk.header?.end ?? context.file.dataEnd);
    const isDone = advance(walk, read(offset, Math.max(offset, end))) !== undefined;
    while (walk.header && pages.length < walk.pages.length) {
      pages.push(storedPage(walk.pages[pages.length], walk.header, chunk));
    }
    if (isDone) return pages;
    size = walk.offset === offset ? 4 * size : probe;
  }
}

export function storedPage(
  { start, end, size, statistics }: Page,
  header: ChunkHeader,
  chunk: Chunk,
): StoredPage {
  const { type, encoding } = header;
  return {
    start,
    end,
    size,
    statistics: parsed(statistics),
    type,
    encoding,
    header,
    chunk,
    codecs: undefined,
    timeCodecs: undefined,
    isFull: false,
  };
}

async function finishWalk(
  walk: Walk,
  loading: Block | Promise<Block>,
  isPartial: boolean,
): Promise<OpenChunk> {
  const { context, chunk } = walk;
  const { input, dataEnd } = context.file;
  const most = mostToFetch({ probe: input.readCost, window: context.windowBytes }, isPartial);
  let head = await loading;
  for (let block = head; ;) {
    const header = advance(walk, block);
    if (header) return new OpenChunk(context, chunk, header, walk.pages, head);
    if (walk.header && walk.header.end - walk.header.start <= most) {
      block = head = await input.read(walk.header.start, walk.header.end);
    } else {
      const size = Math.max(input.readCost / 4, 4 * (block.end - walk.offset));
      const end = Math.min(walk.offset + size, walk.header?.end ?? dataEnd);
      block = await input.read(walk.offset, end);
    }
  }
}

/** Parses what the block holds. Returns the chunk's header once all of its pages are known. */
function advance(walk: Walk, block: Block): ChunkHeader | undefined {
  const { context, chunk } = walk;
  const { input, version, dataEnd } = context.file;
  const { readChunkHeader, readPageHeader } = dialectOf(context.file);
  try {
    if (!walk.header) {
      if (walk.offset >= block.end && block.end < dataEnd) return undefined;
      walk.header = readChunkHeader(new ByteReader(block, walk.offset, dataEnd), version);
      walk.offset = walk.header.start;
      checkHeader(walk.header, chunk, dataEnd);
    }
    const { header } = walk;
    const reader = new ByteReader(block, walk.offset, header.end);
    while (walk.offset < header.end) {
      if (walk.offset >= block.end) return undefined;
      const page = readPageHeader(reader, version, header, chunk.statistics);
      walk.pages = appended(walk.pages, page);
      reader.offset = walk.offset = page.end;
    }
    checkPages(walk.pages, chunk, context);
    return header;
  } catch (error) {
    // A header has no set size, so it is parsed from what is at hand, and again if that is short.
    if (error instanceof OutOfBytes && block.end < (walk.header?.end ?? dataEnd)) return undefined;
    throw locate(error, input.name, `the chunk of ${describe(chunk)}`, chunk.offset);
  }
}

function checkHeader(header: ChunkHeader, { series }: Chunk, dataEnd: number): void {
  if (header.end > dataEnd) throw new DataFault("it runs past the end of the file's data");
  // Early C++ builds mark no chunk with a role.
  if (header.role !== series.role && header.role !== "plain") {
    throw new DataFault(`it is a ${header.role} chunk, but the index lists a ${series.role} one`);
  }
}

function checkPages(pages: readonly Page[], chunk: Chunk, { limits }: DecodeContext): void {
  let points = 0;
  for (const { size, statistics } of pages) {
    checkLimit(size, "bytes", "pageBytes", limits.pageBytes);
    checkLimit(statistics.count, "points", "pagePoints", limits.pagePoints);
    points += statistics.count;
  }
  if (points !== chunk.statistics.count) {
    throw new DataFault(`its pages count ${points} points, the index ${chunk.statistics.count}`);
  }
}

export function checkLimit(found: number, unit: string, option: string, limit: number): void {
  if (found <= limit) return;
  throw new DataFault(
    `a page has ${found} ${unit}, over the limit of ${limit}. ` +
      `If the file is sound, raise \`limits.${option}\``,
    "LIMIT_EXCEEDED",
  );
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
