// Writes a series' type, statistics and chunks (TimeseriesMetadata.java, ChunkMetadata.java).
import { ByteWriter } from "../../base/bytes/byte-writer.js";
import { STORED_TYPES, type StoredType } from "../../base/types.js";
import { joinTallies, NO_POINTS, type Tally } from "../encode/tally.js";
import { ROLE_BITS } from "../markers.js";
import type { SeriesRole } from "../types.js";
import { writeStatistics } from "./write-statistics.js";

export interface WrittenSeries {
  readonly name: string;
  readonly type: StoredType;
  readonly role: SeriesRole;
  /** In the order of time. */
  readonly chunks: { readonly offset: number; readonly tally: Tally }[];
}

/** The list of chunks is written here first, because its size precedes it in the file. */
const list = new ByteWriter();

export function writeSeries(out: ByteWriter, { name, type, role, chunks }: WrittenSeries): void {
  const hasSeveralChunks = chunks.length > 1;
  let total = NO_POINTS;
  list.length = 0;
  for (const { offset, tally } of chunks) {
    list.int64(offset);
    if (hasSeveralChunks) writeStatistics(list, type, tally);
    total = joinTallies(total, tally);
  }

  out.byte(ROLE_BITS[role] | Number(hasSeveralChunks));
  out.name(name);
  out.byte(STORED_TYPES.indexOf(type));
  out.varint(list.length);
  writeStatistics(out, type, total);
  out.append(list.written());
}
