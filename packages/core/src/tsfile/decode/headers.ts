import type { ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { readCompression, readEncoding, readNameLength, readSize, readType } from "../fields.js";
import { Marker, roleOf, WITHOUT_ROLE } from "../markers.js";
import { readStatistics } from "../metadata/read-statistics.js";
import type { ChunkHeader, FormatVersion, Page, Statistics } from "../types.js";

const NO_POINTS: Statistics = { count: 0, start: 0n, end: -1n, values: () => ({}) };

export function readChunkHeader(reader: ByteReader, version: FormatVersion): ChunkHeader {
  const marker = reader.byte();
  const kind = marker & WITHOUT_ROLE;
  if (kind !== Marker.CHUNK && kind !== Marker.SINGLE_PAGE_CHUNK) {
    throw new DataFault(`it starts with the byte ${marker}, which marks no chunk`);
  }
  reader.skip(Math.max(readNameLength(reader, version), 0));
  const size = readSize(reader, version);
  const type = readType(reader, version);
  if (version === 2) reader.skip(4); // the number of pages
  const compression = readCompression(reader, version);
  const encoding = readEncoding(reader, version);
  return {
    role: roleOf(marker),
    isSinglePage: kind === Marker.SINGLE_PAGE_CHUNK,
    type,
    compression,
    encoding,
    start: reader.offset,
    end: reader.offset + size,
  };
}

/** Leaves the reader at the page's body. `statistics` are the chunk's. */
export function readPageHeader(
  reader: ByteReader,
  version: FormatVersion,
  chunk: ChunkHeader,
  statistics: Statistics,
): Page {
  const size = readSize(reader, version);
  if (size === 0 && version > 2) {
    return { start: reader.offset, end: reader.offset, size, statistics: NO_POINTS };
  }
  const storedSize = readSize(reader, version);
  if (!chunk.isSinglePage) statistics = readStatistics(reader, chunk.type, version);
  const start = reader.offset;
  if (start + storedSize > chunk.end) {
    throw new DataFault(`a page of ${storedSize} bytes does not fit into it`);
  }
  return { start, end: start + storedSize, size, statistics };
}
