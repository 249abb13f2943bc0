// The rows of one page of a chunk group. A column is decoded only when a step asks for it, and so
// is the time.

import { Block } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { contains } from "../../base/time/ranges.js";
import { type DataType, widthOf } from "../../base/types.js";
import { Column } from "../../columns/column.js";
import type { Arena } from "../../columns/compute/arena.js";
import {
  type Batch,
  constantVector,
  fromColumn,
  isDoubleType,
  toVector,
  type Vector,
} from "../../columns/compute/vectors.js";
import { TIME } from "../../columns/rows.js";
import type { Decoder, Decompressor } from "../../tsfile/codecs/codec.js";
import { workspace } from "../../tsfile/codecs/workspace.js";
import { appendValues, bytesAt } from "../../tsfile/decode/append-values.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { OpenChunk } from "../../tsfile/decode/open-chunk.js";
import {
  decodeTimes,
  decodeValuePage,
  passBitmap,
  timesInPlainPage,
  wrongTimes,
} from "../../tsfile/decode/pages.js";
import type { Chunk } from "../../tsfile/metadata/model.js";
import type { Page } from "../../tsfile/types.js";
import type { PageBytes } from "./page-bytes.js";
import type { PageSpan } from "./span.js";

const NO_BYTES = new Block(0, new Uint8Array());

/** The codecs of a chunk, once their code has been loaded. */
export interface ChunkCodecs {
  readonly decoder: Decoder;
  readonly decompressor: Exclude<Decompressor, { kind: "stream" }>;
}

/** What the pages of one chunk group are decoded with. */
export interface GroupSource {
  readonly context: DecodeContext;
  readonly bytes: PageBytes;
  readonly arena: Arena;
  readonly types: readonly DataType[];
  readonly timeChunk: Chunk;
  readonly timeCodecs: ChunkCodecs;
  /** Those of the span's `chunks`. */
  readonly codecs: readonly ChunkCodecs[];
}

export class PageBatch implements Batch {
  readonly count: number;
  private readonly source: GroupSource;
  private readonly span: PageSpan;
  private readonly vectors: (Vector | undefined)[] = [];

  constructor(source: GroupSource, span: PageSpan) {
    this.count = span.time.count;
    this.source = source;
    this.span = span;
  }

  /**
   * Decodes what statistics cannot vouch for: the times of a plain series, whose encoding the file
   * does not record, and the rows of values among nulls. False leaves the page to a row reader.
   */
  check(): boolean {
    const { span, source } = this;
    if (source.timeChunk.series.role === "plain") return this.hasUsualTimes();
    for (let slot = 0; slot < span.headers.length; slot++) {
      const statistics = span.headers[slot].pages.at(span.page)?.statistics;
      if (!statistics?.count) continue;
      const isFull = statistics.count === this.count;
      if (!(isFull ? contains(statistics, span.time) : this.decodeWithNulls(slot))) return false;
    }
    return true;
  }

  column(position: number): Vector {
    return (this.vectors[position] ??= this.decode(position));
  }

  private decode(position: number): Vector {
    const { span, source, count } = this;
    const type = source.types[position];
    const slot = position === TIME ? -1 : span.group.slotOf(position);
    const page = (slot < 0 ? span.times : span.headers[slot]).pages.at(span.page);
    if (!page?.statistics.count || (slot < 0 && position !== TIME)) {
      return constantVector(source.arena, isDoubleType(type), null, count);
    }
    // Of text, only the nulls are ever asked for.
    if (widthOf(type) === 0) return { isDouble: false, values: 0, valid: 0 };
    try {
      return slot < 0 ? this.decodeTimes(page) : this.decodeValues(slot, page, type);
    } catch (error) {
      throw this.open(slot).locate(error, page);
    }
  }

  private hasUsualTimes(): boolean {
    try {
      this.vectors[TIME] = this.decodeTimes(this.span.times.pages[this.span.page]);
      return true;
    } catch (error) {
      if (error instanceof DataFault) return false;
      throw error;
    }
  }

  private decodeTimes(page: Page): Vector {
    const { source, count } = this;
    const body = this.inflate(page, source.timeCodecs);
    const isPlain = source.timeChunk.series.role === "plain";
    const { start, end } = isPlain
      ? timesInPlainPage(page, body)
      : { start: body, end: body + page.size };
    const { address, order } = decodeTimes(
      source.context,
      page,
      source.timeCodecs.decoder,
      start,
      end,
    );
    if (order !== "ascending") throw wrongTimes();
    return toVector(source.arena, "TIMESTAMP", bytesAt(address, 8 * count), count);
  }

  private decodeValues(slot: number, page: Page, type: DataType): Vector {
    const { source, count } = this;
    const { decoder } = source.codecs[slot];
    const body = this.inflate(page, source.codecs[slot]);
    const start =
      source.timeChunk.series.role === "plain"
        ? timesInPlainPage(page, body).end
        : passBitmap(source.context, page, body);
    const decoded = decoder(start, body + page.size, count, page.statistics);
    if (this.span.headers[slot].header.type === type && type !== "DATE") {
      return toVector(source.arena, type, bytesAt(decoded, count * widthOf(type)), count);
    }
    const column = new Column(type);
    appendValues(column, this.open(slot), decoded, count);
    return fromColumn(source.arena, column, 0, count);
  }

  /** Some writers end a page of values at another row than the page of times. */
  private decodeWithNulls(slot: number): boolean {
    const { source, span, count } = this;
    const page = span.headers[slot].pages[span.page];
    const position = span.group.chunks[slot].column;
    const column = new Column(source.types[position]);
    const chunk = this.open(slot);
    try {
      const body = this.inflate(page, source.codecs[slot]);
      decodeValuePage(chunk, page, body, source.codecs[slot].decoder, column);
    } catch (error) {
      throw chunk.locate(error, page);
    }
    if (column.length !== count || !column.valid) return false;
    const times = this.column(TIME).values / 8;
    const { longs } = source.arena;
    const first = longs[times + column.valid.indexOf(1)];
    const last = longs[times + column.valid.lastIndexOf(1, count - 1)];
    this.vectors[position] = fromColumn(source.arena, column, 0, count);
    return first === page.statistics.start && last === page.statistics.end;
  }

  private inflate({ start, end, size }: Page, { decompressor }: ChunkCodecs): number {
    const { bytes, context } = this.source;
    const stored = bytes.read(context.file, start, end).slice(start, end);
    workspace.reset();
    if (decompressor.kind === "kernel") return decompressor.inflate(stored, size);
    return workspace.store(decompressor.inflate(stored, size));
  }

  /** The chunk of the values at a slot, or at -1 that of the times. */
  private open(slot: number): OpenChunk {
    const { source, span } = this;
    const chunk = slot < 0 ? source.timeChunk : span.group.chunks[slot].chunk;
    const { header, pages } = slot < 0 ? span.times : span.headers[slot];
    return new OpenChunk(source.context, chunk, header, pages, NO_BYTES);
  }
}
