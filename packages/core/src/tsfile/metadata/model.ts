// What a file's metadata says, in the same terms for every format version.
import { compareNames } from "../../base/lists.js";
import type { Limits } from "../../base/options/limits.js";
import type { TimeRanges } from "../../base/time/ranges.js";
import type { ColumnCategory, StoredType } from "../../base/types.js";
import type { Warn } from "../../base/warnings.js";
import type { Input } from "../../storage/input.js";
import type { Decoder, Decompressor } from "../codecs/codec.js";
import type { Dialect } from "../decode/dialect.js";
import type { ChunkHeader, FormatVersion, Page, SeriesRole, Statistics } from "../types.js";

/** An open file whose footer has been read. The nodes of its index are read only when needed. */
export interface TsFile {
  readonly input: Input;
  readonly version: FormatVersion;
  /** Set for a file from before version 2, which is read as version 2 with these differences. */
  readonly dialect?: Dialect | undefined;
  /** Where the chunks end and the metadata starts. */
  readonly dataEnd: number;
  readonly tables: ReadonlyMap<string, TableSchema>;
  readonly hasTreeDevices: boolean;
  readonly properties: ReadonlyMap<string, Uint8Array | null>;
  /**
   * The devices of a table, or of the tree model, in no set order. `tags` is a hint: devices that
   * do not match it may be left out.
   */
  listDevices(table: string | undefined, tags?: TagHint): Promise<readonly Device[]>;
  /** The series of each of these devices. */
  readSeries(devices: readonly Device[]): Promise<(readonly Series[])[]>;
  readonly cache?: FileCache;
  /** Set if `listDevices` answers from a cached index, and so in the order of the segments. */
  readonly hasCachedIndex?: boolean;
}

/** What is kept of a file from one read to the next. */
export interface FileCache {
  /** Whether an earlier read has opened this version of the file. */
  readonly isReopened: boolean;
  /** The time range of each table, or none if it has no points. The tree model has no name. */
  readonly times: Map<string | undefined, TimeRanges>;
  /** Whether so many more bytes may be kept with the file's chunks. If so, they are counted. */
  admitToIndex(bytes: number): boolean;
}

/** For each tag, in the table's order, the only values that are wanted; undefined for any. */
export type TagHint = readonly (readonly Uint8Array[] | undefined)[];

export interface TableSchema {
  readonly name: string;
  readonly columns: readonly TableColumn[];
  /** A recovered file has lost its schemas, so its tags are known only by their positions. */
  readonly isGuessed?: boolean;
}

export interface TableColumn {
  readonly name: string;
  readonly type: StoredType;
  readonly category: ColumnCategory;
}

export interface Device {
  /** A table's name and the tags without trailing nulls, or the segments of a tree path. */
  readonly segments: readonly (string | null)[];
  /** The bytes of the index node that leads to the device's series. */
  readonly start: number;
  readonly end: number;
  /** In a cached index, whose devices are sorted by their segments, its place among them. */
  readonly position?: number;
}

export interface Series {
  readonly name: string;
  readonly type: StoredType;
  role: SeriesRole;
  readonly statistics: Statistics;
  chunks: Chunk[];
}

export interface Chunk {
  readonly series: Series;
  /** Where its header starts. Its size is known only from that header. */
  readonly offset: number;
  readonly statistics: Statistics;
  /** An estimate from the offsets of its neighbours, which is set when reads are planned. */
  likelySize?: number | undefined;
  /** Kept while the file's index is. */
  pages?: readonly StoredPage[] | undefined;
}

/** A page with all that decoding it takes. It holds on to no bytes of the file. */
export interface StoredPage extends Page, Pick<ChunkHeader, "type" | "encoding"> {
  readonly header: ChunkHeader;
  readonly chunk: Chunk;
  /** Noted once their code is loaded. The times of a plain series have their own. */
  codecs: PageCodecs | undefined;
  timeCodecs: PageCodecs | undefined;
  /** Noted once it is known to have a value in each row of its page of times. */
  isFull: boolean;
}

/** The codecs of a page that can be decoded without waiting. */
export interface PageCodecs {
  readonly decoder: Decoder;
  readonly decompressor: Exclude<Decompressor, { kind: "stream" }>;
}

/** Whether the first segment of a version 4 device is the start of a tree path. */
export function isTreeName(table: string): boolean {
  return table === "root" || table.startsWith("root.");
}

export function deviceName({ segments }: Device): string {
  return segments.map((segment) => segment ?? "null").join(".");
}

export interface OpenOptions {
  /** Whether to read the complete part of a file that has no usable footer. */
  readonly recover: boolean;
  readonly limits: Limits;
  readonly warn: Warn;
  /** Set by a caller that is likely to ask again, so that the index is kept from the start. */
  readonly expectsMore?: boolean | undefined;
}

/** Tag by tag. A trailing null is not stored, and counts as a null. */
export function compareByTags(a: Device, b: Device): number {
  const count = Math.max(a.segments.length, b.segments.length);
  for (let i = 1; i < count; i++) {
    const order = compareNames(a.segments[i] ?? null, b.segments[i] ?? null);
    if (order !== 0) return order;
  }
  return 0;
}
