// Reads the statistics of IoTDB 0.8 and 0.9, which call those of a chunk a digest (TsDigest.java).
import { Block, ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import type { Scalar, StoredType } from "../../base/types.js";
import { readName } from "../fields.js";
import type { LegacyRelease } from "../metadata/read-envelope.js";
import type { Statistics, ValueSummary } from "../types.js";

/** A digest names its entries: 0.8 by these words, 0.9 by their positions here. */
const DIGEST_KEYS = ["min_value", "max_value", "first", "last", "sum"];

const WIDTHS: Partial<Record<StoredType, number>> = {
  BOOLEAN: 1,
  INT32: 4,
  FLOAT: 4,
  INT64: 8,
  DOUBLE: 8,
};

/** The bytes of the minimum, maximum, first value, last value and sum. */
type Entries = readonly (Uint8Array | undefined)[];

export function readPageStatistics(reader: ByteReader, type: StoredType): Statistics {
  const count = checkCount(reader.int32());
  const end = reader.int64();
  const start = reader.int64();
  const entries = Array.from({ length: 4 }, () => reader.take(WIDTHS[type] ?? reader.int32()));
  entries.push(reader.take(8));
  return { count, start, end, values: () => summarize(entries, type) };
}

/** A chunk's statistics about values. */
export function readDigest(
  reader: ByteReader,
  type: StoredType,
  release: LegacyRelease,
): Statistics["values"] {
  const entries: Uint8Array[] = [];
  for (let left = reader.count(reader.int32(), 6); left > 0; left--) {
    const key = release === 0.8 ? DIGEST_KEYS.indexOf(readName(reader, 2)) : reader.int16();
    const bytes = reader.take(reader.int32());
    if (!(key in DIGEST_KEYS)) continue;
    const width = DIGEST_KEYS[key] === "sum" ? 8 : (WIDTHS[type] ?? bytes.length);
    if (bytes.length !== width) {
      throw new DataFault(`its statistics hold a ${type} value of ${bytes.length} bytes`);
    }
    entries[key] = bytes;
  }
  return () => summarize(entries, type);
}

export function checkCount(count: number): number {
  if (count < 0) throw new DataFault(`its statistics count ${count} points`);
  return count;
}

function summarize(entries: Entries, type: StoredType): ValueSummary {
  const [min, max, first, last] = entries.slice(0, 4).map((bytes) => bytes && valueOf(bytes, type));
  // For these types the writers never updated the other entries.
  if (type === "BOOLEAN" || type === "TEXT") return { first, last };
  const sum = entries[4];
  // Without the sum, a NaN among the values would not show.
  if (!sum) return { first, last };
  return { min, max, first, last, sum: Number(valueOf(sum, "DOUBLE")) };
}

function valueOf(bytes: Uint8Array, type: StoredType): Scalar {
  const reader = new ByteReader(new Block(0, bytes));
  switch (type) {
    case "BOOLEAN":
      return reader.byte() !== 0;
    case "INT32":
      return reader.int32();
    case "INT64":
      return reader.int64();
    case "FLOAT":
      return reader.float32();
    case "DOUBLE":
      return reader.float64();
    default:
      return bytes;
  }
}
