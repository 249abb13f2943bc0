// How the chunks of IoTDB 0.8 and 0.9 differ from those of version 2.
import type { Decoder, ValueFormat } from "../codecs/codec.js";
import { decoderFor } from "../codecs/decoders.js";
import { valuesFault } from "../codecs/faults.js";
import { workspace } from "../codecs/workspace.js";
import type { Dialect } from "../decode/dialect.js";
import { type ChunkHeader, type Page, readChunkHeader } from "../decode/headers.js";
import { DataFault } from "../errors.js";
import type { ByteReader } from "../format/byte-reader.js";
import { readSize } from "../format/fields.js";
import { type FormatVersion, widthOf } from "../format/types.js";
import type { LegacyRelease } from "../metadata/read-envelope.js";
import { readPageStatistics } from "./statistics.js";

/** A chunk's header ends with the time of a deletion, which these releases never set. */
const TOMBSTONE_BYTES = 8;

export function legacyDialect(release: LegacyRelease): Dialect {
  return {
    release,
    readChunkHeader: readLongerChunkHeader,
    readPageHeader,
    decoderFor: release === 0.8 ? littleEndianDecoderFor : decoderFor,
  };
}

function readLongerChunkHeader(reader: ByteReader, version: FormatVersion): ChunkHeader {
  const header = readChunkHeader(reader, version);
  if (header.isSinglePage || header.role !== "plain" || header.type === "VECTOR") {
    throw new DataFault("it is of a kind that came only with later versions");
  }
  reader.skip(TOMBSTONE_BYTES);
  return { ...header, start: reader.offset, end: header.end + TOMBSTONE_BYTES };
}

function readPageHeader(reader: ByteReader, version: FormatVersion, chunk: ChunkHeader): Page {
  const size = readSize(reader, version);
  const storedSize = readSize(reader, version);
  const statistics = readPageStatistics(reader, chunk.type);
  const start = reader.offset;
  if (start + storedSize > chunk.end) {
    throw new DataFault(`a page of ${storedSize} bytes does not fit into it`);
  }
  return { start, end: start + storedSize, size, statistics };
}

/** In 0.8, PLAIN numbers and the lengths of texts are little-endian. */
function littleEndianDecoderFor(format: ValueFormat): Decoder | Promise<Decoder> {
  const width = widthOf(format.type);
  if (format.encoding !== "PLAIN" || width === 1) return decoderFor(format);
  if (width === 0) return decodeTexts;
  return (start, end, count) => {
    if (end - start !== count * width) throw valuesFault("PLAIN", count);
    const out = workspace.allocate(end - start);
    workspace.bytes.copyWithin(out, start, end);
    return out;
  };
}

function decodeTexts(start: number, end: number, count: number): number {
  if (end - start < 4 * count) throw valuesFault("PLAIN", count);
  const out = workspace.allocate(4 + end - start);
  const { bytes, view } = workspace;
  const texts = out + 4 * (count + 1);
  let at = start;
  let size = 0;
  view.setInt32(out, 0, true);
  for (let done = 1; done <= count; done++) {
    const length = view.getUint32(at, true);
    at += 4;
    if (at + length + 4 * (count - done) > end) throw valuesFault("PLAIN", count);
    bytes.copyWithin(texts + size, at, at + length);
    at += length;
    size += length;
    view.setInt32(out + 4 * done, size, true);
  }
  if (at !== end) throw valuesFault("PLAIN", count);
  return out;
}
