// Reads the statistics of a page, a chunk or a series (Statistics.java and its subclasses).
import { type Block, ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import type { StoredType } from "../../base/types.js";
import type { FormatVersion, Statistics, ValueSummary } from "../types.js";

export function readStatistics(
  reader: ByteReader,
  type: StoredType,
  version: FormatVersion,
): Statistics {
  const count = version === 2 ? reader.size64() : reader.varint();
  if (count < 0) throw new DataFault(`its statistics count ${count} points`);
  const statistics = new StoredStatistics(count, reader, type, version);
  skipValues(reader, type, version);
  return statistics;
}

class StoredStatistics implements Statistics {
  readonly count: number;
  readonly start: bigint;
  readonly end: bigint;
  private readonly block: Block;
  private readonly valuesOffset: number;
  private readonly type: StoredType;
  private readonly version: FormatVersion;

  constructor(count: number, reader: ByteReader, type: StoredType, version: FormatVersion) {
    this.count = count;
    this.start = reader.int64();
    this.end = reader.int64();
    this.block = reader.block;
    this.valuesOffset = reader.offset;
    this.type = type;
    this.version = version;
  }

  values(): ValueSummary {
    return readValues(new ByteReader(this.block, this.valuesOffset), this.type, this.version);
  }
}

function skipValues(reader: ByteReader, type: StoredType, version: FormatVersion): void {
  switch (type) {
    case "INT32":
    case "DATE":
    case "FLOAT":
      reader.skip(4 * 4 + 8);
      break;
    case "INT64":
    case "TIMESTAMP":
    case "DOUBLE":
      reader.skip(4 * 8 + 8);
      break;
    default:
      readValues(reader, type, version);
  }
}

/** Object literals are evaluated in the order written, which here is the order in the file. */
function readValues(reader: ByteReader, type: StoredType, version: FormatVersion): ValueSummary {
  switch (type) {
    case "BOOLEAN":
      return {
        first: reader.byte() !== 0,
        last: reader.byte() !== 0,
        sum: version === 2 ? undefined : reader.int64(),
      };
    case "INT32":
    case "DATE":
      return readNumbers(
        () => reader.int32(),
        () => (version === 2 ? reader.float64() : reader.int64()),
      );
    case "INT64":
    case "TIMESTAMP":
      return readNumbers(
        () => reader.int64(),
        () => reader.float64(),
      );
    case "FLOAT":
      return readNumbers(
        () => reader.float32(),
        () => reader.float64(),
      );
    case "DOUBLE":
      return readNumbers(() => reader.float64());
    case "TEXT":
      return { first: readBinary(reader), last: readBinary(reader) };
    case "STRING":
      return {
        first: readBinary(reader),
        last: readBinary(reader),
        min: readBinary(reader),
        max: readBinary(reader),
      };
    default:
      return {};
  }
}

function readNumbers(read: () => number | bigint, readSum = read): ValueSummary {
  return { min: read(), max: read(), first: read(), last: read(), sum: readSum() };
}

function readBinary(reader: ByteReader): Uint8Array {
  return reader.take(reader.int32());
}

/** A copy that does not point into the bytes that it came from. It leaves out texts, which would. */
export function parsed(statistics: Statistics): Statistics {
  return new ParsedStatistics(statistics);
}

class ParsedStatistics implements Statistics {
  readonly count: number;
  readonly start: bigint;
  readonly end: bigint;
  private readonly summary: ValueSummary;

  constructor(statistics: Statistics) {
    const summary = statistics.values();
    this.count = statistics.count;
    this.start = statistics.start;
    this.end = statistics.end;
    this.summary = typeof summary.first === "object" ? {} : summary;
  }

  values(): ValueSummary {
    return this.summary;
  }
}
