import type { Decoder, Decompressor } from "../codecs/codec.js";
import { decoderFor } from "../codecs/decoders.js";
import { decompressorFor } from "../codecs/decompressors.js";
import { workspace } from "../codecs/workspace.js";
import { DataFault, locate } from "../errors.js";
import { type Block, ByteReader, OutOfBytes } from "../format/byte-reader.js";
import type { DataType, Encoding } from "../format/types.js";
import type { Chunk } from "../metadata/model.js";
import { mostToFetch } from "../plan/chunk-reads.js";
import type { DecodeContext } from "./context.js";
import { type ChunkHeader, type Page, readChunkHeader, readPageHeader } from "./headers.js";

/** Puts a page's body into the workspace, in place of all that was there, and gives its address. */
export type Inflate = () => number;

/**
 * A chunk whose headers have been read. Page bodies that are not at hand are fetched when asked
 * for, so a page that is skipped costs no I/O, and a huge chunk takes little memory.
 */
export class OpenChunk {
  readonly context: DecodeContext;
  readonly chunk: Chunk;
  readonly header: ChunkHeader;
  readonly pages: readonly Page[];
  private block: Block;
  /** Grows while pages are read in a row. */
  private readAhead = 0;

  private constructor(
    context: DecodeContext,
    chunk: Chunk,
    header: ChunkHeader,
    pages: Page[],
    block: Block,
  ) {
    this.context = context;
    this.chunk = chunk;
    this.header = header;
    this.pages = pages;
    this.block = block;
  }

  /** `isPartial` says that only some pages may be wanted, so that no more than headers is read. */
  static async open(context: DecodeContext, chunk: Chunk, isPartial: boolean): Promise<OpenChunk> {
    const { input, version, dataEnd } = context.file;
    let head = await context.fetchHead(chunk);
    const pages: Page[] = [];
    let header: ChunkHeader | undefined;
    let block = head;
    let offset = chunk.offset;
    // A header has no set size, so it is parsed from what is at hand, and again if that is short.
    while (!header || offset < header.end) {
      const end = header?.end ?? dataEnd;
      try {
        const reader = new ByteReader(block, offset, end);
        if (header) {
          const page = readPageHeader(reader, version, header, chunk.statistics);
          pages.push(page);
          offset = page.end;
        } else {
          header = readChunkHeader(reader, version);
          checkHeader(header, chunk, dataEnd);
          offset = header.start;
          const most = mostToFetch(
            { probe: input.readCost, window: context.windowBytes },
            isPartial,
          );
          if (block.end < header.end && header.end - offset <= most) {
            block = head = await input.read(offset, header.end);
          }
        }
      } catch (error) {
        if (!(error instanceof OutOfBytes) || block.end >= end) throw fault(error, context, chunk);
        const size = Math.max(input.readCost / 4, 4 * (block.end - offset));
        block = await input.read(offset, Math.min(offset + size, end));
      }
    }
    try {
      checkPages(pages, chunk, context);
    } catch (error) {
      throw fault(error, context, chunk);
    }
    return new OpenChunk(context, chunk, header, pages, head);
  }

  /** The type of the values. A time chunk holds 64-bit integers. */
  get type(): DataType {
    const { type } = this.header;
    if (type === "VECTOR") return "INT64";
    return type === "OBJECT" ? "BLOB" : type;
  }

  decoder(type = this.type, encoding: Encoding = this.header.encoding): Decoder | Promise<Decoder> {
    return decoderFor({ type, encoding, version: this.context.file.version });
  }

  /** Does all the waiting that a page needs. Decoding can then run in one go. */
  load(page: Page): Inflate | Promise<Inflate> {
    const decompressor = decompressorFor(this.header.compression);
    if (decompressor instanceof Promise || !this.block.holds(page.start, page.end)) {
      return this.fetch(page, decompressor);
    }
    return prepare(this.block.slice(page.start, page.end), page.size, decompressor);
  }

  /** Gives a fault in one of the pages its place. */
  locate(error: unknown, page: Page): unknown {
    const { input } = this.context.file;
    return locate(error, input.name, `the page of ${describe(this.chunk)}`, page.start);
  }

  private async fetch(page: Page, loading: Decompressor | Promise<Decompressor>): Promise<Inflate> {
    const decompressor = await loading;
    if (!this.block.holds(page.start, page.end)) {
      const { input } = this.context.file;
      const isNext = page.start - this.block.end <= input.readCost;
      const doubled = Math.max(2 * this.readAhead, page.end - page.start);
      this.readAhead = isNext ? Math.min(doubled, this.context.windowBytes) : 0;
      const end = Math.max(page.end, page.start + this.readAhead);
      this.block = await input.read(page.start, Math.min(end, this.header.end));
    }
    return prepare(this.block.slice(page.start, page.end), page.size, decompressor);
  }
}

function prepare(
  stored: Uint8Array,
  size: number,
  decompressor: Decompressor,
): Inflate | Promise<Inflate> {
  if (decompressor.kind === "kernel") {
    return () => {
      workspace.reset();
      return decompressor.inflate(stored, size);
    };
  }
  return Promise.resolve(decompressor.inflate(stored, size)).then((body) => () => {
    workspace.reset();
    return workspace.store(body);
  });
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

function fault(error: unknown, { file }: DecodeContext, chunk: Chunk): unknown {
  return locate(error, file.input.name, `the chunk of ${describe(chunk)}`, chunk.offset);
}

function describe({ series }: Chunk): string {
  return series.role === "time" ? "times" : series.name;
}
