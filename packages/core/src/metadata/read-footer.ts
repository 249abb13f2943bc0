import { DataFault } from "../errors.js";
import type { ByteReader } from "../format/byte-reader.js";
import { readName, readType } from "../format/fields.js";
import { CATEGORIES, type FormatVersion } from "../format/types.js";
import type { TableColumn, TableSchema } from "./model.js";
import { type DeviceNode, readDeviceNode } from "./read-index.js";

export interface Footer {
  /** The layout of the index, which in a few files is not that of their version byte. */
  readonly version: FormatVersion;
  /** The root of each table's index. Before version 4 there is one, with an empty name. */
  readonly roots: ReadonlyMap<string, DeviceNode>;
  readonly schemas: ReadonlyMap<string, TableSchema>;
  readonly dataEnd: number;
  readonly properties: ReadonlyMap<string, Uint8Array | null>;
}

export function readFooter(reader: ByteReader, version: FormatVersion): Footer {
  if (version !== 3) return readLayout(reader, version);
  const start = reader.offset;
  try {
    return readLayout(reader, 3);
  } catch (fault) {
    // Some C++ builds of early 2025 wrote a draft of version 4 under version 3's byte.
    try {
      reader.offset = start;
      return readLayout(reader, 4, true);
    } catch {
      throw fault;
    }
  }
}

function readLayout(reader: ByteReader, version: FormatVersion, isDraft = false): Footer {
  const start = reader.offset;
  const roots = new Map<string, DeviceNode>();
  const schemas = new Map<string, TableSchema>();
  if (version === 4) {
    for (let left = reader.count(reader.varint(), 11); left > 0; left--) {
      roots.set(readName(reader, version), readDeviceNode(reader, version));
    }
    for (let left = reader.count(reader.varint(), 2); left > 0; left--) {
      const name = readName(reader, version);
      schemas.set(name, { name, columns: readColumns(reader, isDraft) });
    }
  } else {
    roots.set("", readDeviceNode(reader, version));
  }
  if (version === 2) {
    reader.skip(8); // two chunk counts
    reader.skip(16 * reader.int32()); // IoTDB's version numbers
  }

  const dataEnd = reader.size64();
  if (dataEnd < 0 || dataEnd > start) {
    throw new DataFault(`it says that the data ends at offset ${dataEnd}`);
  }
  const properties = version === 4 ? readProperties(reader) : new Map<string, null>();
  return { version, roots, schemas, dataEnd, properties };
}

function readColumns(reader: ByteReader, isDraft: boolean): TableColumn[] {
  const columns: TableColumn[] = [];
  for (let left = reader.count(reader.varint(), 9); left > 0; left--) {
    const name = reader.text(isDraft ? reader.zigzag() : reader.int32());
    const type = readType(reader, 4);
    reader.skip(2); // an encoding and a compressor, which each chunk names for itself
    for (let texts = 2 * reader.count(reader.int32(), 8); texts > 0; texts--) {
      reader.nullableText(reader.int32());
    }
    const id = isDraft ? reader.byte() : reader.int32();
    if (!(id in CATEGORIES)) throw new DataFault(`column ${name} has the unknown category ${id}`);
    columns.push({ name, type, category: CATEGORIES[id] });
  }
  return columns;
}

function readProperties(reader: ByteReader): Map<string, Uint8Array | null> {
  const properties = new Map<string, Uint8Array | null>();
  if (reader.remaining > 0) skipBloomFilter(reader);
  if (reader.remaining === 0) return properties;
  for (let left = reader.count(reader.zigzag(), 2); left > 0; left--) {
    const key = readName(reader, 4);
    const length = reader.zigzag();
    properties.set(key, length === -1 ? null : reader.take(length));
  }
  return properties;
}

/** Writers disagree on its hash, so trusting the filter would lose series. */
function skipBloomFilter(reader: ByteReader): void {
  const size = reader.varint();
  if (size === 0) return;
  reader.skip(size);
  reader.varint();
  reader.varint();
}
