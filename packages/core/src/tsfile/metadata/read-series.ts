// Reads each series' type, statistics and chunks (TimeseriesMetadata.java, ChunkMetadata.java).
import type { ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { appended } from "../../base/lists.js";
import type { ByteRange } from "../../storage/byte-ranges.js";
import { readName, readType } from "../fields.js";
import { roleOf, WITHOUT_ROLE } from "../markers.js";
import type { FormatVersion } from "../types.js";
import type { Device, Series } from "./model.js";
import { findSeries, type IndexFormat } from "./read-index.js";
import { readStatistics } from "./read-statistics.js";

/** Version 2 keeps a series' list of chunks apart from the series. */
interface ChunkList extends ByteRange {
  readonly series: Series;
}

export async function readSeries(
  format: IndexFormat,
  devices: readonly Device[],
): Promise<Series[][]> {
  const { input, version } = format;
  const byDevice = devices.map((): Series[] => []);
  const lists: ChunkList[] = [];
  const ranges = await findSeries(format, devices);
  await input.parseAll(ranges, "the series metadata", (reader, { device }) => {
    while (reader.remaining > 0) {
      byDevice[device].push(version === 2 ? readSeriesV2(reader, lists) : readOne(reader, version));
    }
  });
  if (lists.length > 0) await input.parseAll(lists, "the chunk metadata", readChunkListV2);
  byDevice.forEach(markAligned);
  return byDevice;
}

/** C++ 2.1 does not flag value series, so the presence of a time series decides, as in Java. */
function markAligned(all: readonly Series[]): void {
  if (!all.some(({ role }) => role === "time")) return;
  for (const series of all) {
    if (series.role === "plain") series.role = "value";
  }
}

function readOne(reader: ByteReader, version: FormatVersion): Series {
  const flags = reader.byte();
  const name = readName(reader, version);
  const type = readType(reader, version);
  const listSize = reader.varint();
  const statistics = readStatistics(reader, type, version);
  const role = type === "VECTOR" ? "time" : roleOf(flags);
  const series: Series = { name, type, role, statistics, chunks: [] };

  const listEnd = reader.offset + listSize;
  const hasSeveralChunks = (flags & WITHOUT_ROLE) !== 0;
  while (reader.offset < listEnd) {
    series.chunks = appended(series.chunks, {
      series,
      offset: reader.size64(),
      statistics: hasSeveralChunks ? readStatistics(reader, type, version) : statistics,
      likelySize: undefined,
      pages: undefined,
    });
  }
  if (reader.offset > listEnd) throw new DataFault(`the chunk list of ${name} has a wrong size`);
  checkCount(series);
  return series;
}

function readSeriesV2(reader: ByteReader, lists: ChunkList[]): Series {
  const name = readName(reader, 2);
  const type = readType(reader, 2);
  const start = reader.size64();
  const end = start + reader.int32();
  const statistics = readStatistics(reader, type, 2);
  const series: Series = { name, type, role: "plain", statistics, chunks: [] };
  lists.push({ start, end, series });
  return series;
}

function readChunkListV2(reader: ByteReader, { series }: ChunkList): void {
  while (reader.remaining > 0) {
    readName(reader, 2);
    const offset = reader.size64();
    const statistics = readStatistics(reader, readType(reader, 2), 2);
    series.chunks.push({ series, offset, statistics });
  }
  checkCount(series);
}

/** Scans skip chunks that count no points, so a wrong count must not pass. */
function checkCount({ name, statistics, chunks }: Series): void {
  let points = 0;
  for (const chunk of chunks) points += chunk.statistics.count;
  // Java counts in 32 bits.
  if (points % 2 ** 32 !== statistics.count % 2 ** 32) {
    throw new DataFault(`${name} counts ${statistics.count} points, but its chunks ${points}`);
  }
}
