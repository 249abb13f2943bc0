// Reads the small fields whose width depends on the format version: fixed in version 2, and compact
// later (ReadWriteIOUtils.java).
import type { ByteReader } from "../base/bytes/byte-reader.js";
import { DataFault } from "../base/errors.js";
import { STORED_TYPES, type StoredType } from "../base/types.js";
import {
  type Compression,
  COMPRESSIONS,
  type Encoding,
  ENCODINGS,
  type FormatVersion,
} from "./types.js";

export function readSize(reader: ByteReader, version: FormatVersion): number {
  const size = version === 2 ? reader.int32() : reader.varint();
  if (size < 0) throw new DataFault(`it declares a negative size, ${size}`);
  return size;
}

export function readNameLength(reader: ByteReader, version: FormatVersion): number {
  return version === 2 ? reader.int32() : reader.zigzag();
}

export function readName(reader: ByteReader, version: FormatVersion): string {
  return reader.nullableText(readNameLength(reader, version)) ?? "";
}

export function readType(reader: ByteReader, version: FormatVersion): StoredType {
  return readEnum(reader, version, STORED_TYPES, "data type");
}

export function readEncoding(reader: ByteReader, version: FormatVersion): Encoding {
  return readEnum(reader, version, ENCODINGS, "encoding");
}

export function readCompression(reader: ByteReader, version: FormatVersion): Compression {
  return readEnum(reader, version, COMPRESSIONS, "compressor");
}

function readEnum<Name>(
  reader: ByteReader,
  version: FormatVersion,
  names: readonly (Name | undefined)[],
  kind: string,
): Name {
  const id = version === 2 ? reader.int16() : reader.byte();
  const name = names[id];
  if (name === undefined) throw new DataFault(`it names an unknown ${kind}, ${id}`);
  return name;
}
