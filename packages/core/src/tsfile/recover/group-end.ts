// From version 3 on, nothing ends a chunk group but the start of the next item. After a crash, a
// chunk may run on into zeros or stray bytes, so that start has to look real.
import { Block, ByteReader, OutOfBytes } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { readType } from "../fields.js";
import { Marker, WITHOUT_ROLE } from "../markers.js";
import type { Scan } from "./scan-chunk.js";

const LOOK_AHEAD = 4096;

/** More than any real path has nodes, or table has tags. */
const MOST_SEGMENTS = 1024;

/** The top two bytes of a position in IoTDB's log: a small number, -1 or a limit of int64. */
const PLAN_INDEX_STARTS = [0, -1, 0x7fff, -0x8000];

/** Whether the bytes at `offset` start an item that follows a group, as far as they go. */
export async function endsGroup(scan: Scan, offset: number): Promise<boolean> {
  const block = await scan.window.cover(offset, offset + LOOK_AHEAD);
  const bytes = block.slice(offset, Math.min(offset + LOOK_AHEAD, block.end));
  // Zeros to the end may be space that was never written, and prove nothing.
  const written = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  if (written.length === 0) return false;
  try {
    return isNextItem(new ByteReader(new Block(offset, written)), scan);
  } catch (error) {
    if (!(error instanceof DataFault)) throw error;
    return error instanceof OutOfBytes;
  }
}

function isNextItem(reader: ByteReader, scan: Scan): boolean {
  switch (reader.byte()) {
    case Marker.GROUP:
      return isGroupHeader(reader, scan);
    case Marker.PLAN_INDEXES:
      return isPlanIndex(reader) && isPlanIndex(reader);
    case Marker.INDEX:
      // The flags, name and type of the first series.
      if ((reader.byte() & WITHOUT_ROLE) > 1 || !isName(reader, 0)) return false;
      readType(reader, scan.version);
      return true;
    default:
      return false;
  }
}

function isGroupHeader(reader: ByteReader, { version, dialect }: Scan): boolean {
  const segments = version === 4 ? reader.varint() : 1;
  if (segments === 0 || segments > MOST_SEGMENTS) return false;
  if (!isName(reader, segments === 1 ? 1 : 0)) return false;
  for (let left = segments - 1; left > 0; left--) reader.nullableText(reader.zigzag());

  const start = reader.offset;
  const marker = reader.byte();
  const isEmpty =
    marker === Marker.GROUP || marker === Marker.INDEX || marker === Marker.PLAN_INDEXES;
  reader.offset = start;
  if (!isEmpty) dialect.readChunkHeader(reader, version);
  return true;
}

function isPlanIndex(reader: ByteReader): boolean {
  if (!PLAN_INDEX_STARTS.includes(reader.int16())) return false;
  reader.skip(6);
  return true;
}

function isName(reader: ByteReader, shortest: number): boolean {
  const length = reader.zigzag();
  if (length < shortest || length > LOOK_AHEAD) return false;
  const letters = reader.take(Math.min(length, reader.remaining));
  return letters.every((byte) => byte >= 0x20 || byte === 0x09 || byte === 0x0a || byte === 0x0d);
}
