// Parsed footers and indexes, kept from one read to the next. A key includes the file's version
// stamp, so a file that changes is parsed again. No value of any row is kept.

import { groupBy } from "../../base/lists.js";
import { oncePer } from "../../base/once-per.js";
import type { TimeRanges } from "../../base/time/ranges.js";
import type { FormatVersion } from "../types.js";
import {
  compareByTags,
  type Device,
  type FileCache,
  isTreeName,
  type Series,
  type TableSchema,
  type TagHint,
} from "./model.js";
import type { Footer } from "./read-footer.js";
import type { Root } from "./read-index.js";

/** For each thread. Indexes may take three quarters, which leaves room for many footers. */
const MOST_BYTES = 128 * 2 ** 20;
const MOST_INDEX_BYTES = 0.75 * MOST_BYTES;
/** Parsed metadata takes about this many times its bytes in the file. */
const GROWTH = 7;
const ENTRY_BYTES = 2048;
/** A folder that does not fit would otherwise push out each file just before its next use. */
const PROTECTED_MS = 10_000;

/** The least recently used come first. */
const files = new Map<string, CachedFile>();
let totalBytes = 0;

export class CachedFile implements FileCache {
  readonly version: FormatVersion;
  readonly footer: Footer;
  readonly tables: ReadonlyMap<string, TableSchema>;
  readonly treeRoots: readonly Root[];
  isReopened = false;
  /** Most files are read once, so unless more reads are expected, it is kept from the second on. */
  index: CachedIndex | undefined;
  readonly times = new Map<string | undefined, TimeRanges>();
  bytes = 0;
  usedAt = performance.now();
  isEvicted = false;

  constructor(version: FormatVersion, footer: Footer) {
    this.version = version;
    this.footer = footer;
    // Writers may add a table schema for the devices under a tree prefix.
    this.tables = new Map([...footer.schemas].filter(([name]) => !isTreeName(name)));
    this.treeRoots = [...footer.roots]
      .filter(([name]) => !this.tables.has(name))
      .map(([, root]) => root);
  }

  keepIndex(fileSize: number): void {
    if (this.index || !this.admit(GROWTH * (fileSize - this.footer.dataEnd), MOST_INDEX_BYTES))
      return;
    this.index = new CachedIndex();
  }

  admitToIndex(bytes: number): boolean {
    return this.index !== undefined && this.admit(bytes, MOST_INDEX_BYTES);
  }

  admit(bytes: number, limit: number): boolean {
    if (bytes > limit) return false;
    if (totalBytes + bytes > limit) evictDownTo(limit - bytes);
    if (totalBytes + bytes > limit || this.isEvicted) return false;
    totalBytes += bytes;
    this.bytes += bytes;
    return true;
  }
}

function evictDownTo(bytes: number): void {
  const recently = performance.now() - PROTECTED_MS;
  for (const [key, file] of files) {
    if (totalBytes <= bytes || file.usedAt > recently) return;
    files.delete(key);
    file.isEvicted = true;
    totalBytes -= file.bytes;
  }
}

export function findCached(key: string, fileSize: number): CachedFile | undefined {
  const file = files.get(key);
  if (!file) return undefined;
  files.delete(key);
  files.set(key, file);
  file.usedAt = performance.now();
  file.isReopened = true;
  file.keepIndex(fileSize);
  return file;
}

export function addToCache(key: string, file: CachedFile, footerBytes: number): boolean {
  const isAdded = !files.has(key) && file.admit(ENTRY_BYTES + 2 * footerBytes, MOST_BYTES);
  if (isAdded) files.set(key, file);
  return isAdded;
}

// A leading U+FEFF is part of a tag.
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

const textOf = oncePer((tag: Uint8Array) => utf8.decode(tag));

const MOST_SEARCHES = 1;

interface DeviceList {
  readonly all: readonly Device[];
  /** For each tag that has been searched, the devices by its value. */
  readonly byTag: (Map<string | null, Device[]> | undefined)[];
}

export class CachedIndex {
  private readonly tables = new Map<string | undefined, DeviceList>();
  /** By the offset of the device's index node. */
  private readonly series = new Map<number, readonly Series[]>();
  private searches = 0;

  async listDevices(
    table: string | undefined,
    hint: TagHint | undefined,
    read: (hint?: TagHint) => Promise<readonly Device[]>,
  ): Promise<readonly Device[]> {
    let list = this.tables.get(table);
    // One search of the file's index is quicker than parsing all of it.
    if (!list && hint && this.searches++ < MOST_SEARCHES) return read(hint);
    if (!list) this.tables.set(table, (list = { all: inOrder(await read()), byTag: [] }));
    const tag = hint?.findLastIndex((values) => values !== undefined) ?? -1;
    if (tag < 0) return list.all;
    const byValue = (list.byTag[tag] ??= groupBy(list.all, (one) => one.segments[tag + 1] ?? null));
    const found = (hint?.[tag] ?? []).flatMap((value) => byValue.get(textOf(value)) ?? []);
    return found.sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  }

  async readSeries(
    devices: readonly Device[],
    read: (devices: readonly Device[]) => Promise<(readonly Series[])[]>,
  ): Promise<(readonly Series[])[]> {
    const missing = devices.filter(({ start }) => !this.series.has(start));
    if (missing.length > 0) {
      for (const [i, series] of (await read(missing)).entries()) {
        this.series.set(missing[i].start, series);
      }
    }
    return devices.map(({ start }) => this.series.get(start) ?? []);
  }
}

/** Neighbours share their equal segments, which saves memory and makes comparing them quick. */
function inOrder(devices: readonly Device[]): Device[] {
  let before: Device["segments"] = [];
  return devices.toSorted(compareByTags).map(({ segments, start, end }, position) => {
    before = segments.map((segment, i) => (segment === before[i] ? before[i] : segment));
    return { segments: before, start, end, position };
  });
}
