// Writes a chunk: its header, and its compressed pages with theirs (ChunkHeader.java,
// PageHeader.java).
import { ByteWriter } from "../../base/bytes/byte-writer.js";
import { STORED_TYPES, type StoredType } from "../../base/types.js";
import { Marker, ROLE_BITS } from "../markers.js";
import { writeStatistics } from "../metadata/write-statistics.js";
import { COMPRESSIONS, ENCODINGS, type SeriesRole } from "../types.js";
import type { EncodeContext, NamedEncoder } from "./context.js";
import type { PageBody } from "./pages.js";
import { joinTallies, NO_POINTS, type Tally } from "./tally.js";

/** An aligned page that holds only nulls. */
export const EMPTY_PAGE: PageBody = { start: 0, end: 0, tally: NO_POINTS };

/** A chunk that is yet to be encoded. */
export interface ChunkPlan {
  readonly name: string;
  readonly type: StoredType;
  readonly role: SeriesRole;
  /** They are tried in turn, and the first that can encode every page is used. */
  readonly encoders: readonly NamedEncoder[];
  readonly pageCount: number;
  encodePage(index: number, encoder: NamedEncoder): PageBody | undefined;
}

/** A chunk's header gives the size of its pages, so they are gathered here first. */
const pages = new ByteWriter();

export function writeChunk(out: ByteWriter, context: EncodeContext, chunk: ChunkPlan): Tally {
  for (const encoder of chunk.encoders) {
    const tally = gatherPages(context, chunk, encoder);
    if (!tally) continue;

    const marker = chunk.pageCount > 1 ? Marker.CHUNK : Marker.SINGLE_PAGE_CHUNK;
    out.byte(marker | ROLE_BITS[chunk.role]);
    out.name(chunk.name);
    out.varint(pages.length);
    out.byte(STORED_TYPES.indexOf(chunk.type));
    out.byte(COMPRESSIONS.indexOf(context.compression));
    out.byte(ENCODINGS.indexOf(encoder.name));
    out.append(pages.written());
    return tally;
  }
  throw new RangeError(`no encoder takes the values of ${chunk.name}`);
}

function gatherPages(
  { compress }: EncodeContext,
  chunk: ChunkPlan,
  encoder: NamedEncoder,
): Tally | undefined {
  let tally = NO_POINTS;
  pages.length = 0;
  for (let index = 0; index < chunk.pageCount; index++) {
    const page = chunk.encodePage(index, encoder);
    if (!page) return undefined;
    pages.varint(page.end - page.start);
    if (page === EMPTY_PAGE) continue;

    const stored = compress(page.start, page.end);
    pages.varint(stored.length);
    if (chunk.pageCount > 1) writeStatistics(pages, chunk.type, page.tally);
    pages.append(stored);
    tally = joinTallies(tally, page.tally);
  }
  return tally;
}
