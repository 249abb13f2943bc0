// Writes the index and the footer (TsFileMetadata.java, TableSchema.java).
import type { ByteWriter } from "../../base/bytes/byte-writer.js";
import { groupBy } from "../../base/lists.js";
import { CATEGORIES, type DataType, STORED_TYPES } from "../../base/types.js";
import type { EncodeKernels } from "../codecs/encode-kernels.js";
import type { FileFormat } from "../encode/chunk-group.js";
import type { Output } from "../encode/output.js";
import { Marker } from "../markers.js";
import { COMPRESSIONS, ENCODINGS } from "../types.js";
import type { TableSchema } from "./model.js";
import { writeBloomFilter } from "./write-bloom-filter.js";
import { compareSegments, type WrittenDevice } from "./write-device.js";
import { type IndexedDevice, IndexWriter } from "./write-index.js";
import { UNIT_PROPERTY } from "./recorded-unit.js";

/** Java writes these into every file, and some of its versions expect them. */
const PROPERTIES = Object.entries({
  encryptLevel: "0",
  encryptType: "org.apache.tsfile.encrypt.UNENCRYPTED",
  encryptKey: "",
});

/** Writes all that lies between the last chunk and the closing magic. */
export async function writeFooter(
  output: Output,
  format: FileFormat,
  devices: readonly WrittenDevice[],
  kernels: EncodeKernels,
): Promise<void> {
  const { version, table } = format;
  const dataEnd = output.offset;
  output.writer.byte(Marker.INDEX);

  const index = new IndexWriter(output, version);
  const indexed: IndexedDevice[] = [];
  for (const device of devices.toSorted((a, b) => compareSegments(a.segments, b.segments))) {
    indexed.push(index.writeMeasurements(device));
    if (output.isFull) await output.send();
  }
  const tables =
    version === 4 ? groupBy(indexed, ({ segments }) => segments[0]) : new Map([[null, indexed]]);
  const roots = [...tables].map(([name, members]) => ({ name, root: index.writeDevices(members) }));

  const start = output.offset;
  const out = output.writer;
  if (version === 4) out.varint(roots.length);
  for (const { name, root } of roots) {
    if (version === 4) out.name(name);
    index.writeNode(out, root);
  }
  if (version === 4) out.varint(table ? 1 : 0);
  if (table) writeSchema(out, table, format);
  out.int64(dataEnd);
  writeBloomFilter(out, devices, kernels);
  if (version === 4) {
    const properties = format.unit ? [...PROPERTIES, [UNIT_PROPERTY, format.unit]] : PROPERTIES;
    out.zigzag(properties.length);
    for (const text of properties.flat()) out.name(text);
  }
  out.int32(output.offset - start);
}

function writeSchema(out: ByteWriter, table: TableSchema, format: FileFormat): void {
  out.name(table.name);
  out.varint(table.columns.length);
  for (const { name, type, category } of table.columns) {
    out.binary(name);
    out.byte(STORED_TYPES.indexOf(type));
    out.byte(ENCODINGS.indexOf(format.encodings[type as DataType]));
    out.byte(COMPRESSIONS.indexOf(format.compression));
    out.int32(0); // the column's properties
    out.int32(CATEGORIES.indexOf(category));
  }
}
