import { TsFileError } from "../base/errors.js";
import { spanOf, type TimeRange } from "../base/time/ranges.js";
import { listFiles } from "../read/files/list-files.js";
import type { ReadOptions } from "../read/read-options.js";
import { resolveOptions } from "../read/read-settings.js";
import { OpenFiles } from "../read/table/open-files.js";
import { Pacer } from "../read/table/pacer.js";
import type { Source } from "../storage/byte-source.js";
import { dialectOf } from "../tsfile/decode/dialect.js";
import { type Chunk, deviceName, type Series } from "../tsfile/metadata/model.js";
import type { Statistics } from "../tsfile/types.js";
import type { ChunkReport, DeviceReport, FileReport, SeriesReport } from "./report.js";
import { walkDevices, type WalkedDevice } from "./walk.js";

/** Describes a file from its metadata and its chunks' headers. No page is read. */
export async function inspectTsFile(source: Source, options?: ReadOptions): Promise<FileReport> {
  const settings = resolveOptions(options);
  const files = new OpenFiles(settings);
  const pacer = new Pacer(settings, files);
  try {
    const dataset = await listFiles(source, settings);
    if (dataset.files.length > 1) {
      throw new TsFileError(
        "INVALID_OPTION",
        `${dataset.name} holds several files. Name one, such as ${dataset.files[0].name}.`,
      );
    }
    const [{ file }] = await files.openAll(dataset, pacer);
    const devices: DeviceReport[] = [];
    for await (const device of walkDevices(file)) {
      devices.push(await describeDevice(device));
      if (pacer.isDue) await pacer.pause(0, device.fraction);
    }
    return {
      name: file.input.name,
      version: file.dialect?.release ?? file.version,
      bytes: file.input.size,
      metadataBytes: file.input.size - file.dataEnd,
      timeRange: spanOf(devices.flatMap(({ timeRange }) => timeRange ?? [])),
      tables: [...file.tables.values()],
      devices,
      properties: new Map([...file.properties].map(([key, value]) => [key, propertyText(value)])),
    };
  } finally {
    files.close();
  }
}

/** A chunk's header is its name and at most this many bytes. */
const HEADER_BYTES = 32;

async function describeDevice({
  file,
  device,
  table,
  series,
}: WalkedDevice): Promise<DeviceReport> {
  const headers = series.flatMap(({ chunks, name }) =>
    chunks.map((chunk) => {
      const end = Math.min(chunk.offset + 3 * name.length + HEADER_BYTES, file.input.size);
      return { chunk, start: chunk.offset, end };
    }),
  );
  const { readChunkHeader } = dialectOf(file);
  const reports = new Map<Chunk, ChunkReport>();
  await file.input.parseAll(headers, "the chunk", (reader, { chunk }) => {
    const { end, encoding, compression } = readChunkHeader(reader, file.version);
    const { offset, statistics } = chunk;
    const timeRange = rangeOf(statistics);
    const points = statistics.count;
    reports.set(chunk, { offset, bytes: end - offset, points, encoding, compression, timeRange });
  });

  const describeSeries = ({ name, type, statistics, chunks }: Series): SeriesReport => ({
    name,
    type,
    points: statistics.count,
    chunks: chunks.flatMap((chunk) => reports.get(chunk) ?? []),
  });
  return {
    name: deviceName(device),
    table,
    aligned: series.some(({ role }) => role === "time"),
    timeRange: spanOf(series.flatMap(({ statistics }) => rangeOf(statistics) ?? [])),
    series: series.map(describeSeries),
  };
}

function rangeOf({ count, start, end }: Statistics): TimeRange | undefined {
  return count > 0 ? { start, end } : undefined;
}

function propertyText(value: Uint8Array | null): string | null {
  if (value === null) return null;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(value.slice());
  } catch {
    return `0x${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
  }
}
