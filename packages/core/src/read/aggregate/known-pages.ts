// Finds the pages of a device without planning it again. Planning takes longer than decoding a few
// hundred rows, so for the devices that have a single chunk group, the cached index gets a shortcut:
// a list for each column, by the device's position.

import { columnsOf } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { Chunk, FileCache, StoredPage } from "../../tsfile/metadata/model.js";
import { parsed } from "../../tsfile/metadata/read-statistics.js";
import type { Statistics } from "../../tsfile/types.js";
import type { DeviceSet } from "../table/device-sets.js";
import { isLabel } from "../table/layout.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice, TableFile } from "../table/table-file.js";
import { areInStep, liesWithin, type PageSpan, type Span, type SpanValues } from "./span.js";

/** A chunk's pages once their headers have been read, else its statistics. Null without a chunk. */
type Entry = readonly StoredPage[] | SpanValues | null;

/** About what an entry takes. */
const ENTRY_BYTES = 250;
/** A larger chunk is worth planning, and must let the task pause. */
const MOST_PAGES = 32;

const lists = new WeakMap<FileCache, Map<string, (Entry | undefined)[]>>();

export class KnownPages {
  private readonly query: TableQuery;
  /** The fields that the scan reads. */
  private readonly columns: readonly number[];
  private owner: TableFile | undefined;
  /** The lists of the owner, by the position of their column. */
  private byColumn: (Entry | undefined)[][] = [];

  constructor(query: TableQuery) {
    const read = new Set([...query.isOutput, ...columnsOf(query.condition)]);
    this.query = query;
    this.columns = [...read].filter(
      (column) => column !== TIME && !isLabel(query.layout.columns[column]),
    );
  }

  /** All of a set's rows: as pages if the headers of its columns are known, else as one span. */
  spansOf(set: DeviceSet): readonly (PageSpan | Span)[] | undefined {
    const position = this.positionOf(set);
    const { byColumn, columns } = this;
    const times = position < 0 ? undefined : byColumn[TIME][position];
    if (!times) return undefined;
    let arePages = isList(times);
    for (const column of columns) {
      const entry = byColumn[column][position];
      if (entry === undefined) return undefined;
      arePages &&= entry === null || isList(entry);
    }
    if (arePages && isList(times)) {
      return times.map((page, index) => new KnownPage(page, index, columns, byColumn, position));
    }
    const valuesOf = (column: number): SpanValues | undefined =>
      wholeOf(byColumn[column][position]);
    const time = valuesOf(TIME)?.statistics;
    return time && [{ time, valuesOf }];
  }

  /** Notes what is known of a set. Returns the chunks that the scan reads, if it has a shortcut. */
  remember(set: DeviceSet, [{ file, device, series: all }]: readonly StoredDevice[]): Chunk[] {
    const position = this.positionOf(set);
    if (position < 0) return [];
    const { layout, columnOf } = this.query;
    const times = all.find(({ role }) => role === "time")?.chunks;
    if (times?.length !== 1 || times[0].statistics.count === 0) return [];

    const [time] = times;
    const chunks = new Map<number, Chunk>([[TIME, time]]);
    for (const series of all) {
      if (series.role === "time") continue;
      const column = columnOf(device, series);
      // A series that the table does not declare is warned of in every read.
      if (column === undefined && !layout.declared?.includes(series.name)) return [];
      if (column === undefined || !(column in this.byColumn) || series.statistics.count === 0)
        continue;
      const [chunk] = series.chunks;
      if (series.chunks.length > 1 || series.name !== layout.columns[column].name) return [];
      if (!liesWithin(chunk.statistics, time.statistics)) return [];
      chunks.set(column, chunk);
    }
    for (const column of [TIME, ...this.columns]) {
      const list = this.byColumn[column];
      if (list[position] === undefined && !file.cache?.admitToIndex(ENTRY_BYTES)) return [];
      // Pad with undefined, because JavaScript engines make sparse arrays slower.
      while (list.length < position) list.push(undefined);
      const chunk = chunks.get(column);
      if (!isList(list[position])) list[position] = chunk ? entryOf(chunk, time) : null;
    }
    return [...chunks.values()];
  }

  /** The device's position in its file's lists, which become the current ones, or -1. */
  private positionOf({ devices }: DeviceSet): number {
    const { layout } = this.query;
    if (layout.form !== "table" || devices[0].length > 1) return -1;
    const { owner, stored } = devices[0][0];
    const { cache } = owner.file;
    if (stored.position === undefined || !cache || owner.deletions) return -1;
    if (owner !== this.owner) {
      const ofFile = lists.get(cache) ?? new Map<string, (Entry | undefined)[]>();
      lists.set(cache, ofFile);
      this.owner = owner;
      this.byColumn = [];
      for (const column of [TIME, ...this.columns]) {
        const key = `${layout.table ?? ""}\n${layout.columns[column].name}`;
        ofFile.set(key, (this.byColumn[column] = ofFile.get(key) ?? []));
      }
    }
    return stored.position;
  }
}

function isList(entry: Entry | undefined): entry is readonly StoredPage[] {
  return Array.isArray(entry);
}

function entryOf({ pages, statistics, series }: Chunk, { pages: times }: Chunk): Entry {
  const isUsable = pages && times && times.length <= MOST_PAGES && areInStep(times, [pages]);
  return isUsable ? pages : { statistics: parsed(statistics), type: series.type };
}

function wholeOf(entry: Entry | undefined): SpanValues | undefined {
  if (!isList(entry)) return entry ?? undefined;
  const { statistics, series } = entry[0].chunk;
  return { statistics, type: series.type };
}

class KnownPage implements PageSpan {
  readonly time: Statistics;
  readonly times: StoredPage;
  readonly columns: readonly number[];
  private readonly index: number;
  private readonly byColumn: readonly (Entry | undefined)[][];
  private readonly position: number;

  constructor(
    times: StoredPage,
    index: number,
    columns: readonly number[],
    byColumn: KnownPage["byColumn"],
    position: number,
  ) {
    this.time = times.statistics;
    this.times = times;
    this.index = index;
    this.columns = columns;
    this.byColumn = byColumn;
    this.position = position;
  }

  valuesOf(column: number): StoredPage | undefined {
    const pages = this.byColumn[column][this.position] as readonly StoredPage[] | null;
    const page = pages && this.index < pages.length ? pages[this.index] : undefined;
    return page?.statistics.count ? page : undefined;
  }
}
