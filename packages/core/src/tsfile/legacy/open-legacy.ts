// Reads the metadata of IoTDB 0.8 and 0.9: the footer lists the devices, and each device its chunks
// (TsFileMetaData.java, TsDeviceMetadata.java, ChunkMetaData.java).
import type { ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import type { ByteRange } from "../../storage/byte-ranges.js";
import type { Input } from "../../storage/input.js";
import { readName, readType } from "../fields.js";
import { gatherSeries, type LooseChunk } from "../metadata/gather-series.js";
import type { Device, Series, TsFile } from "../metadata/model.js";
import type { LegacyRelease } from "../metadata/read-envelope.js";
import { legacyDialect } from "./dialect.js";
import { checkCount, readDigest } from "./statistics.js";

/** A first and a last time, which the chunks give again. */
const TIME_RANGE_BYTES = 16;

export async function openLegacy(
  input: Input,
  release: LegacyRelease,
  footer: ByteRange,
): Promise<TsFile> {
  let devices: Device[] = [];
  await input.parseAll([footer], "the footer", (reader) => {
    devices = readDevices(reader, footer.start);
  });
  const metadataStart = devices.reduce((least, { start }) => Math.min(least, start), footer.start);
  return {
    input,
    version: 2,
    dialect: legacyDialect(release),
    dataEnd: metadataStart - 1, // less the marker that ends the data
    tables: new Map(),
    hasTreeDevices: devices.length > 0,
    properties: new Map(),
    listDevices: (table) => Promise.resolve(table === undefined ? [...devices] : []),
    async readSeries(wanted) {
      const series: Series[][] = [];
      await input.parseAll(wanted, "the device metadata", (reader, device) => {
        series.push(gatherSeries(readChunks(reader, device, release)));
      });
      return series;
    },
  };
}

function readDevices(reader: ByteReader, footerStart: number): Device[] {
  const devices: Device[] = [];
  let covered = 0;
  for (let left = reader.count(reader.int32(), 32); left > 0; left--) {
    const name = readName(reader, 2);
    const start = reader.size64();
    const end = start + reader.int32();
    reader.skip(TIME_RANGE_BYTES);
    covered += end - start;
    if (start <= 0 || end < start || end > footerStart || covered > footerStart) {
      throw new DataFault(`it puts the metadata of ${name} at the offsets ${start} to ${end}`);
    }
    devices.push({ segments: [name], start, end });
  }
  skipSchemas(reader);
  return devices;
}

/**
 * The schemas are not needed, since chunks name their own types. Walking them shows whether the
 * count of devices was wrong.
 */
function skipSchemas(reader: ByteReader): void {
  for (let left = reader.count(reader.int32(), 18); left > 0; left--) {
    if (readName(reader, 2) !== readName(reader, 2)) {
      throw new DataFault("its list of measurements is malformed");
    }
    reader.skip(6); // a type, an encoding and a compressor
    for (let texts = 2 * reader.count(reader.int32(), 8); texts > 0; texts--) readName(reader, 2);
  }
}

function readChunks(reader: ByteReader, device: Device, release: LegacyRelease): LooseChunk[] {
  const chunks: LooseChunk[] = [];
  reader.skip(TIME_RANGE_BYTES);
  for (let groups = reader.count(reader.int32(), 32); groups > 0; groups--) {
    const name = readName(reader, 2);
    if (name !== device.segments[0]) throw new DataFault(`it is that of another device, ${name}`);
    reader.skip(24); // the group's start, end and version number
    for (let left = reader.count(reader.int32(), 42); left > 0; left--) {
      chunks.push(readChunk(reader, release));
    }
  }
  if (reader.remaining > 0) throw new DataFault("it is longer than its list of chunks");
  return chunks;
}

function readChunk(reader: ByteReader, release: LegacyRelease): LooseChunk {
  const name = readName(reader, 2);
  const offset = reader.size64();
  const count = checkCount(reader.size64());
  const start = reader.int64();
  const end = reader.int64();
  const type = readType(reader, 2);
  // Scans skip a chunk without points or times, and these releases wrote none.
  if (count === 0 || start > end) throw new DataFault(`it lists an empty chunk of ${name}`);
  const statistics = { count, start, end, values: readDigest(reader, type, release) };
  return { name, type, role: "plain", offset, statistics };
}
