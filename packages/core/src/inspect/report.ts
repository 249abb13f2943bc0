import type { TimeRange } from "../base/time/ranges.js";
import type { StoredType } from "../base/types.js";
import type { Compression, Encoding } from "../tsfile/types.js";

/** What a file holds, from its metadata and chunk headers. */
export interface FileReport {
  readonly name: string;
  /** 2, 3 or 4; for the formats before these, the IoTDB release: 0.8 or 0.9. */
  readonly version: number;
  readonly bytes: number;
  /** The index and the footer. */
  readonly metadataBytes: number;
  readonly timeRange: TimeRange | undefined;
  readonly tables: readonly TableReport[];
  readonly devices: readonly DeviceReport[];
  /** The footer's properties: text, or `0x` and hex digits where they are not UTF-8. */
  readonly properties: ReadonlyMap<string, string | null>;
}

export interface TableReport {
  readonly name: string;
  readonly columns: readonly { name: string; type: StoredType; category: string }[];
}

export interface DeviceReport {
  /** A tree path, or a table's name and the tags, joined by dots. */
  readonly name: string;
  /** Absent in the tree model. */
  readonly table: string | undefined;
  readonly aligned: boolean;
  readonly timeRange: TimeRange | undefined;
  /** The time column of an aligned device is the series of type VECTOR with an empty name. */
  readonly series: readonly SeriesReport[];
}

export interface SeriesReport {
  readonly name: string;
  readonly type: StoredType;
  readonly points: number;
  readonly chunks: readonly ChunkReport[];
}

export interface ChunkReport {
  readonly offset: number;
  /** As stored, with the header. */
  readonly bytes: number;
  readonly points: number;
  readonly encoding: Encoding;
  readonly compression: Compression;
  readonly timeRange: TimeRange | undefined;
}

/** The outcome of decoding everything and checking it against the statistics. */
export interface Verification {
  readonly files: number;
  readonly devices: number;
  readonly series: number;
  readonly chunks: number;
  readonly pages: number;
  readonly points: number;
  /** One sentence for each fault; empty for a sound file. */
  readonly problems: readonly string[];
}
