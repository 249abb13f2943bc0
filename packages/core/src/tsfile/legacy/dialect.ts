// How the chunks of IoTDB 0.8 and 0.9 differ from those of version 2 (their ChunkHeader.java and
// PageHeader.java).
import type { ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import type { Dialect } from "../decode/dialect.js";
import { readChunkHeader } from "../decode/headers.js";
import { readSize } from "../fields.js";
import type { LegacyRelease } from "../metadata/read-envelope.js";
import type { ChunkHeader, FormatVersion, Page } from "../types.js";
import { legacyDecoderFor } from "./plain.js";
import { readPageStatistics } from "./statistics.js";

/** A chunk's header ends with the time of a deletion, which these releases never set. */
const TOMBSTONE_BYTES = 8;

export function legacyDialect(release: LegacyRelease): Dialect {
  return {
    release,
    readChunkHeader: readLongerChunkHeader,
    readPageHeader,
    decoderFor: (format) => legacyDecoderFor(format, release),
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
