// Walks over a chunk by its headers alone (ChunkHeader.java, PageHeader.java).
import { OutOfBytes } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import type { Limits } from "../../base/options/limits.js";
import type { Input } from "../../storage/input.js";
import type { Dialect } from "../decode/dialect.js";
import { readName } from "../fields.js";
import { joinStatistics, NO_POINTS } from "../metadata/gather-series.js";
import type { ChunkHeader, FormatVersion, Page, SeriesRole, Statistics } from "../types.js";
import type { Window } from "./window.js";

/** The file under recovery and its settings, which every step needs. */
export interface Scan {
  readonly input: Input;
  readonly window: Window;
  readonly version: FormatVersion;
  readonly dialect: Dialect;
  readonly limits: Limits;
}

export interface FoundChunk {
  readonly name: string;
  readonly role: SeriesRole;
  readonly offset: number;
  readonly header: ChunkHeader;
  /**
   * They come from the pages' headers. A lone page has no statistics, so it counts no points until
   * it is decoded.
   */
  statistics: Statistics;
}

/** The most that the header of a chunk or a group may take, with its names. */
export const MOST_HEADER_BYTES = 1024 * 1024;

/** Reads a chunk's headers. `isAligned` says that a time chunk came before it in its group. */
export async function scanChunk(
  scan: Scan,
  offset: number,
  isAligned: boolean,
): Promise<FoundChunk> {
  const { input, window, version, dialect } = scan;
  const { name, header } = await window.parse(offset, offset + MOST_HEADER_BYTES, (reader) => {
    const found = dialect.readChunkHeader(reader, version);
    reader.offset = offset + 1;
    return { name: readName(reader, version), header: found };
  });
  if (header.end > input.size) throw new OutOfBytes();

  // Early C++ builds mark no chunk with a role.
  const unmarked = header.type === "VECTOR" ? "time" : isAligned ? "value" : "plain";
  const role = header.role === "plain" ? unmarked : header.role;
  const chunk: FoundChunk = { name, role, offset, header, statistics: NO_POINTS };
  for await (const { size, statistics } of pagesOf(scan, chunk)) {
    if (size === 0 && role !== "value") throw new DataFault("it has an empty page");
    chunk.statistics = joinStatistics(chunk.statistics, statistics);
  }
  return chunk;
}

export async function* pagesOf(scan: Scan, { header }: FoundChunk): AsyncGenerator<Page> {
  const { window, version, dialect, limits } = scan;
  for (let offset = header.start; offset < header.end;) {
    // Statistics hold some of the page's texts, so a header can be large.
    const limit = Math.min(header.end, offset + MOST_HEADER_BYTES + limits.pageBytes);
    const page = await window.parse(offset, limit, (reader) =>
      dialect.readPageHeader(reader, version, header, NO_POINTS),
    );
    if (header.isSinglePage && page.end < header.end) {
      throw new DataFault("its only page does not fill it");
    }
    yield page;
    offset = page.end;
  }
}
