// Writes and orders the ids of devices (StringArrayDeviceID.java; in version 3,
// PlainDeviceID.java).
import type { ByteWriter } from "../../base/bytes/byte-writer.js";
import { compareNames } from "../../base/lists.js";
import type { DevicePath, FileFormat } from "../encode/chunk-group.js";
import type { WrittenSeries } from "./write-series.js";

/** A device's id as a file holds it. Version 3 has one segment, the whole path. */
export type Segments = readonly (string | null)[];

export interface WrittenDevice {
  readonly segments: Segments;
  readonly series: Map<string, WrittenSeries>;
}

/** Version 4 files a tree device under the start of its path, as if that were a table. */
const MOST_NODES_IN_TABLE_NAME = 3;

export function storedSegments(path: DevicePath, { version, table }: FileFormat): Segments {
  if (table) return path.slice(0, path.findLastIndex((segment) => segment !== null) + 1);
  if (version === 3 || path.length === 1) return [path.join(".")];
  const cut = Math.min(path.length - 1, MOST_NODES_IN_TABLE_NAME);
  return [path.slice(0, cut).join("."), ...path.slice(cut)];
}

export function writeDeviceId(out: ByteWriter, segments: Segments, version: 3 | 4): void {
  if (version === 4) out.varint(segments.length);
  for (const segment of segments) out.name(segment);
}

/** The order of Java's index, which its reader searches. */
export function compareSegments(a: Segments, b: Segments): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareNames(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
