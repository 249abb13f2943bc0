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
import type { Decoder } from "../../tsfile/codecs/codec.js";
import { decoderFor } from "../../tsfile/codecs/decoders.js";
import { decompressorFor } from "../../tsfile/codecs/decompressors.js";
import { workspace } from "../../tsfile/codecs/workspace.js";
import { appendValues, bytesAt } from "../../tsfile/decode/append-values.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { OpenChunk, valueTypeOf } from "../../tsfile/decode/open-chunk.js";
import {
  decodeTimes,
  decodeValuePage,
  passBitmap,
  timesInPlainPage,
  wrongTimes,
} from "../../tsfile/decode/pages.js";
import type { PageCodecs, StoredPage } from "../../tsfile/metadata/model.js";
import type { FormatVersion } from "../../tsfile/types.js";
import type { PageBytes } from "./page-bytes.js";
import type { PageSpan } from "./span.js";

const NO_BYTES = new Block(0, new Uint8Array());

/** What the pages of one file are decoded with. */
export interface PageSource {
  readonly context: DecodeContext;
  readonly bytes: PageBytes;
  readonly arena: Arena;
  readonly types: readonly DataType[];
}

/**
 * Null if decoding would have to wait, or cannot be done at all. A promise while their code loads.
 * The times of a plain series are taken to have the usual encoding.
 */
export function codecsOf(
  page: StoredPage,
  version: FormatVersion,
  isTime: boolean,
): PageCodecs | Promise<unknown> | null {
  return (isTime ? page.timeCodecs : page.codecs) ?? findCodecs(page, version, isTime);
}

function findCodecs(
  page: StoredPage,
  version: FormatVersion,
  isTime: boolean,
): ReturnType<typeof codecsOf> {
  const { header } = page;
  const type = isTime ? "INT64" : valueTypeOf(header.type);
  const encoding = isTime && page.chunk.series.role === "plain" ? "TS_2DIFF" : header.encoding;
  try {
    const decoder = decoderFor({ type, encoding, version });
    if (decoder instanceof Promise) return decoder;
    const decompressor = decompressorFor(header.compression);
    if (decompressor instanceof Promise) return decompressor;
    if (decompressor.kind === "stream") return null;
    return (page[isTime ? "timeCodecs" : "codecs"] = { decoder, decompressor });
  } catch (error) {
    // A row reader says which chunk has the codec that cannot be read.
    if (error instanceof DataFault) return null;
    throw error;
  }
}

export class PageBatch implements Batch {
  readonly count: number;
  private readonly source: PageSource;
  private readonly span: PageSpan;
  private readonly isPlain: boolean;
  private readonly vectors: (Vector | undefined)[] = [];

  constructor(source: PageSource, span: PageSpan) {
    this.count = span.time.count;
    this.source = source;
    this.span = span;
    this.isPlain = span.times.type !== "VECTOR" && span.times.chunk.series.role === "plain";
  }

  /**
   * Decodes what statistics cannot vouch for: the times of a plain series, whose encoding the file
   * does not record, and the rows of values among nulls. False leaves the page to a row reader.
   */
  check(): boolean {
    const { span } = this;
    if (this.isPlain) return this.hasUsualTimes();
    for (const position of span.columns) {
      const page = span.valuesOf(position);
      if (!page || page.isFull) continue;
      const hasNoNull = page.statistics.count === this.count;
      page.isFull = hasNoNull && contains(page.statistics, span.time);
      if (!page.isFull && (hasNoNull || !this.decodeWithNulls(page, position))) return false;
    }
    return true;
  }

  column(position: number): Vector {
    return (this.vectors[position] ??= this.decode(position));
  }

  private decode(position: number): Vector {
    const { span, source, count } = this;
    const type = source.types[position];
    const page = position === TIME ? span.times : span.valuesOf(position);
    if (!page) return constantVector(source.arena, isDoubleType(type), null, count);
    // Of text, only the nulls are ever asked for.
    if (widthOf(type) === 0) return { isDouble: false, values: 0, valid: 0 };
    try {
      return position === TIME ? this.decodeTimes(page) : this.decodeValues(page, type);
    } catch (error) {
      throw this.open(page).locate(error, page);
    }
  }

  private hasUsualTimes(): boolean {
    try {
      this.vectors[TIME] = this.decodeTimes(this.span.times);
      return true;
    } catch (error) {
      if (error instanceof DataFault) return false;
      throw error;
    }
  }

  private decodeTimes(page: StoredPage): Vector {
    const { source, count } = this;
    const { body, decoder } = this.inflate(page, true);
    const { start, end } = this.isPlain
      ? timesInPlainPage(page, body)
      : { start: body, end: body + page.size };
    const { address, order } = decodeTimes(source.context, page, decoder, start, end);
    if (order !== "ascending") throw wrongTimes();
    return toVector(source.arena, "TIMESTAMP", bytesAt(address, 8 * count), count);
  }

  private decodeValues(page: StoredPage, type: DataType): Vector {
    const { source, count } = this;
    const { body, decoder } = this.inflate(page, false);
    const start = this.isPlain
      ? timesInPlainPage(page, body).end
      : passBitmap(source.context, page, body);
    const decoded = decoder(start, body + page.size, count, page.statistics);
    if (page.type === type && type !== "DATE") {
      return toVector(source.arena, type, bytesAt(decoded, count * widthOf(type)), count);
    }
    const column = new Column(type);
    appendValues(column, this.open(page), decoded, count);
    return fromColumn(source.arena, column, 0, count);
  }

  /** Some writers end a page of values at another row than the page of times. */
  private decodeWithNulls(page: StoredPage, position: number): boolean {
    const { source, count } = this;
    const column = new Column(source.types[position]);
    const chunk = this.open(page);
    try {
      const { body, decoder } = this.inflate(page, false);
      decodeValuePage(chunk, page, body, decoder, column);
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

  /** The scanner has made sure that the page's codecs are loaded. */
  private inflate(page: StoredPage, isTime: boolean): { body: number; decoder: Decoder } {
    const { bytes, context } = this.source;
    const { decoder, decompressor } = codecsOf(page, context.file.version, isTime) as PageCodecs;
    workspace.reset();
    const stored = bytes.bodyOf(context.file, page);
    const body =
      decompressor.kind === "kernel"
        ? decompressor.inflate(stored, page.size)
        : workspace.store(decompressor.inflate(stored, page.size));
    return { body, decoder };
  }

  private open(page: StoredPage): OpenChunk {
    return new OpenChunk(this.source.context, page.chunk, page.header, [page], NO_BYTES);
  }
}
