import type { FileReport } from "@tsfile-js/core/internal/inspect";
import { type Alignment, formatTimestamp, truncateToWidth } from "@tsfile-js/core/internal/text";
import { alignRows } from "../terminal/align.js";
import { escapeControls } from "../terminal/escape.js";
import { countOf, formatBytes, formatCount } from "../terminal/quantities.js";

type Device = FileReport["devices"][number];
type Series = Device["series"][number];
type Chunk = Series["chunks"][number];
type Row = readonly string[];

/** A longer list is cut, so that the summary of any file is a screen or two. */
const MAX_LISTED = 10;
const MAX_LISTED_COLUMNS = 30;
const MAX_PROPERTY_WIDTH = 60;

/** What `inspect` shows to people. */
export function reportSummary(report: FileReport): string {
  const sections = [
    overview(report),
    ...report.tables.slice(0, MAX_LISTED).map((table) => tableSection(table, report.devices)),
    omitted(report.tables.length - MAX_LISTED, "table"),
    storageSection(report.devices),
    deviceSection(report.devices),
    propertySection(report.properties),
  ];
  const texts = sections.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return `${texts.join("\n\n")}\n`;
}

function overview(report: FileReport): string[] {
  const { devices, timeRange } = report;
  const aligned = devices.filter((device) => device.aligned).length;
  const series = devices.flatMap(valueSeriesOf);
  return tabulate([
    ["File", report.name],
    ["Version", String(report.version)],
    [
      "Size",
      `${formatBytes(report.bytes)}, of which metadata ${formatBytes(report.metadataBytes)}`,
    ],
    ["Tables", formatCount(report.tables.length)],
    ["Devices", `${formatCount(devices.length)} (${formatCount(aligned)} aligned)`],
    ["Series", formatCount(series.length)],
    ["Chunks", formatCount(sum(devices, (device) => chunksOf(device).length))],
    ["Points", formatCount(sum(series, ({ points }) => points))],
    ["Time range", timeRange ? `${timeRange.start} to ${timeRange.end}` : "none"],
    ...(timeRange ? [["", asDates(timeRange.start, timeRange.end)]] : []),
  ]);
}

/** A file may not record its unit, so this names the coarsest that gives a four-digit year. */
function asDates(start: bigint, end: bigint): string {
  const datesIn = (nanosPerUnit: number): string[] =>
    [start, end].map((time) => formatTimestamp(time, nanosPerUnit));
  for (const [unit, nanosPerUnit] of Object.entries({ ms: 1e6, us: 1e3 })) {
    const dates = datesIn(nanosPerUnit);
    if (dates.every((date) => /^\d/.test(date))) return `${dates.join(" to ")}, if in ${unit}`;
  }
  return `${datesIn(1).join(" to ")}, if in ns`;
}

function tableSection(table: FileReport["tables"][number], devices: readonly Device[]): string[] {
  const deviceCount = devices.filter((device) => device.table === table.name).length;
  const rows = table.columns
    .slice(0, MAX_LISTED_COLUMNS)
    .map(({ name, type, category }) => [name, type, category]);
  return section(`Table ${table.name} (${countOf(deviceCount, "device")})`, [
    ...tabulate([["column", "type", "category"], ...rows]),
    ...omitted(table.columns.length - MAX_LISTED_COLUMNS, "column"),
  ]);
}

/** A row for each combination of type, encoding and compression, the largest first. */
function storageSection(devices: readonly Device[]): string[] {
  const groups = new Map<string, Chunk[]>();
  for (const { type, chunks } of devices.flatMap((device) => device.series)) {
    for (const chunk of chunks) {
      const key = [type === "VECTOR" ? "(time)" : type, chunk.encoding, chunk.compression].join();
      const group = groups.get(key) ?? [];
      group.push(chunk);
      groups.set(key, group);
    }
  }
  if (groups.size === 0) return [];

  const rows = [...groups]
    .map(([key, chunks]) => ({ key, chunks, bytes: bytesOf(chunks) }))
    .sort((a, b) => b.bytes - a.bytes)
    .map(({ key, chunks, bytes }) => [
      ...key.split(","),
      formatCount(chunks.length),
      formatCount(sum(chunks, ({ points }) => points)),
      formatBytes(bytes),
    ]);
  const heading = ["type", "encoding", "compression", "chunks", "points", "size"];
  return section("Storage", tabulate([heading, ...rows], 3));
}

function deviceSection(devices: readonly Device[]): string[] {
  if (devices.length === 0) return [];
  const rows = devices
    .slice(0, MAX_LISTED)
    .map((device) => [
      device.name,
      formatCount(valueSeriesOf(device).length),
      formatCount(sum(valueSeriesOf(device), ({ points }) => points)),
      formatBytes(bytesOf(chunksOf(device))),
      String(device.timeRange?.start ?? ""),
      String(device.timeRange?.end ?? ""),
    ]);
  const heading = ["device", "series", "points", "size", "first time", "last time"];
  return section("Devices", [
    ...tabulate([heading, ...rows], 1),
    ...omitted(devices.length - MAX_LISTED, "device"),
  ]);
}

function propertySection(properties: FileReport["properties"]): string[] {
  if (properties.size === 0) return [];
  const rows = [...properties]
    .slice(0, MAX_LISTED)
    .map(([name, value]) => [name, truncateToWidth(value ?? "null", MAX_PROPERTY_WIDTH)]);
  return section("Properties", [
    ...tabulate(rows),
    ...omitted(properties.size - MAX_LISTED, "property", "properties"),
  ]);
}

function section(title: string, lines: readonly string[]): string[] {
  return [escapeControls(title), ...lines.map((line) => `  ${line}`)];
}

function tabulate(rows: readonly Row[], firstNumberColumn = Infinity): string[] {
  const alignments = rows[0].map((_, at): Alignment => (at < firstNumberColumn ? "left" : "right"));
  const escaped = rows.map((row) => row.map(escapeControls));
  return alignRows(escaped, alignments);
}

function omitted(count: number, singular: string, plural = `${singular}s`): string[] {
  if (count <= 0) return [];
  return [`and ${countOf(count, `more ${singular}`, `more ${plural}`)} (--json lists all)`];
}

/** Leaves out the time column of an aligned device. */
function valueSeriesOf(device: Device): Series[] {
  return device.series.filter(({ type }) => type !== "VECTOR");
}

function chunksOf(device: Device): Chunk[] {
  return device.series.flatMap(({ chunks }) => chunks);
}

function bytesOf(chunks: readonly Chunk[]): number {
  return sum(chunks, ({ bytes }) => bytes);
}

function sum<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}
