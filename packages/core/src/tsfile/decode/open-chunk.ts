import type { Block } from "../../base/bytes/byte-reader.js";
import { locate } from "../../base/errors.js";
import type { DataType, StoredType } from "../../base/types.js";
import type { Decoder, Decompressor } from "../codecs/codec.js";
import { decompressorFor } from "../codecs/decompressors.js";
import { workspace } from "../codecs/workspace.js";
import type { Chunk } from "../metadata/model.js";
import type { ChunkHeader, Encoding, Page } from "../types.js";
import type { DecodeContext } from "./context.js";
import { dialectOf } from "./dialect.js";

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

  constructor(
    context: DecodeContext,
    chunk: Chunk,
    header: ChunkHeader,
    pages: readonly Page[],
    block: Block,
  ) {
    this.context = context;
    this.chunk = chunk;
    this.header = header;
    this.pages = pages;
    this.block = block;
  }

  get type(): DataType {
    return valueTypeOf(this.header.type);
  }

  decoder(type = this.type, encoding: Encoding = this.header.encoding): Decoder | Promise<Decoder> {
    const { file } = this.context;
    return dialectOf(file).decoderFor({ type, encoding, version: file.version });
  }

  /** Does all the waiting that a page needs. Decoding can then run in one go. */
  load(page: Page): Inflate | Promise<Inflate> {
    const decompressor = decompressorFor(this.header.compression);
    if (decompressor instanceof Promise || !this.block.holds(page.start, page.end)) {
      return this.fetch(page, decompressor);
    }
    return prepare(this.block.slice(page.start, page.end), page.size, decompressor);
  }

  /** Calls `use` at once if the page and its codecs are at hand, and otherwise when they are. */
  withPage(page: Page, use: (body: number, decoder: Decoder) => void): Promise<void> | undefined {
    try {
      const decoder = this.decoder();
      if (decoder instanceof Promise) return decoder.then(() => this.withPage(page, use));
      const inflate = this.load(page);
      if (inflate instanceof Promise) return this.whenLoaded(page, inflate, decoder, use);
      use(inflate(), decoder);
      return undefined;
    } catch (error) {
      throw this.locate(error, page);
    }
  }

  /** Gives a fault in one of the pages its place. */
  locate(error: unknown, page: Page): unknown {
    const { input } = this.context.file;
    return locate(error, input.name, `the page of ${describe(this.chunk)}`, page.start);
  }

  private async whenLoaded(
    page: Page,
    loading: Promise<Inflate>,
    decoder: Decoder,
    use: (body: number, decoder: Decoder) => void,
  ): Promise<void> {
    try {
      use((await loading)(), decoder);
    } catch (error) {
      throw this.locate(error, page);
    }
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

export function describe({ series }: Chunk): string {
  return series.role === "time" ? "times" : series.name;
}

/** A time chunk holds 64-bit integers. */
export function valueTypeOf(type: StoredType): DataType {
  if (type === "VECTOR") return "INT64";
  return type === "OBJECT" ? "BLOB" : type;
}
