// Reads the footer: the roots of the index, the tables' schemas and the properties
// (TsFileMetadata.java, TableSchema.java).
import type { ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { CATEGORIES } from "../../base/types.js";
import { readName, readType } from "../fields.js";
import type { FormatVersion } from "../types.js";
import type { TableColumn, TableSchema } from "./model.js";
import { passRoot, readKey, type Root } from "./read-index.js";

export interface Footer {
  /** The root of each table's index. Before version 4 there is one, with an empty name. */
  readonly roots: ReadonlyMap<string, Root>;
  readonly schemas: ReadonlyMap<string, TableSchema>;
  readonly dataEnd: number;
  readonly properties: ReadonlyMap<string, Uint8Array | null>;
}

export function readFooter(reader: ByteReader, version: FormatVersion): Footer {
  const start = reader.offset;
  try {
    return readLayout(reader, version);
  } catch (fault) {
    reader.offset = start;
    if (version !== 3 || !startsLikeVersion4(reader)) throw fault;
    throw new DataFault(
      "it has a draft layout of version 4 under the version byte 3, as development builds of " +
        "the C++ library wrote in early 2025. Export its data with the build that wrote it",
      "UNSUPPORTED_VERSION",
    );
  }
}

function startsLikeVersion4(reader: ByteReader): boolean {
  try {
    return [...readRoots(reader)].some(([name, { start, isEmpty }]) => {
      reader.offset = start;
      reader.varint();
      return !isEmpty && readKey(reader, 4)[0] === name;
    });
  } catch {
    return false;
  }
}

function readRoots(reader: ByteReader): Map<string, Root> {
  const roots = new Map<string, Root>();
  for (let left = reader.count(reader.varint(), 11); left > 0; left--) {
    roots.set(readName(reader, 4), passRoot(reader, 4));
  }
  return roots;
}

function readSchemas(reader: ByteReader): Map<string, TableSchema> {
  const schemas = new Map<string, TableSchema>();
  for (let left = reader.count(reader.varint(), 2); left > 0; left--) {
    const name = readName(reader, 4);
    schemas.set(name, { name, columns: readColumns(reader) });
  }
  return schemas;
}

function readLayout(reader: ByteReader, version: FormatVersion): Footer {
  const start = reader.offset;
  const roots = version === 4 ? readRoots(reader) : new Map([["", passRoot(reader, version)]]);
  const schemas = version === 4 ? readSchemas(reader) : new Map<string, TableSchema>();
  if (version === 2) {
    reader.skip(8); // two chunk counts
    reader.skip(16 * reader.int32()); // IoTDB's version numbers
  }

  const dataEnd = reader.size64();
  if (dataEnd < 0 || dataEnd > start) {
    throw new DataFault(`it says that the data ends at offset ${dataEnd}`);
  }
  const properties = version === 4 ? readProperties(reader) : new Map<string, null>();
  return { roots, schemas, dataEnd, properties };
}

function readColumns(reader: ByteReader): TableColumn[] {
  const columns: TableColumn[] = [];
  for (let left = reader.count(reader.varint(), 15); left > 0; left--) {
    const name = reader.text(reader.int32());
    const type = readType(reader, 4);
    reader.skip(2); // an encoding and a compressor, which each chunk names for itself
    for (let texts = 2 * reader.count(reader.int32(), 8); texts > 0; texts--) {
      reader.nullableText(reader.int32());
    }
    const id = reader.int32();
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

/** Writers disagree on the bloom filter's hash, so trusting it would lose series. */
function skipBloomFilter(reader: ByteReader): void {
  const size = reader.varint();
  reader.skip(size);
  // After an empty filter only C++ 2.1 writes the sizes, which start with 256: two bytes long,
  // where the count of properties that Java writes next is one.
  const next = reader.block.bytes[reader.offset - reader.block.start];
  if (size === 0 && (reader.remaining === 0 || next !== 0x80)) return;
  reader.varint();
  reader.varint();
}
