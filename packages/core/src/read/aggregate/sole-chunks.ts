// Finds the metadata of small devices without planning. A device of a few hundred rows takes longer
// to plan than to decode, so for one with a single chunk group, the cached index gets a shortcut: a
// list for each column, by the device's position.

import { contains } from "../../base/time/ranges.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { Chunk, FileCache, StoredPage } from "../../tsfile/metadata/model.js";
import { parsed } from "../../tsfile/metadata/read-statistics.js";
import type { Statistics } from "../../tsfile/types.js";
import type { DeviceSet } from "../table/device-sets.js";
import { isLabel } from "../table/layout.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice, TableFile } from "../table/table-file.js";
import type { PageSpan, Span, SpanValues } from "./span.js";

/** A chunk's one page once that is known, else the chunk. Null if the device has no such values. */
type Entry = StoredPage | SpanValues | null;

/** About what an entry takes. */
const ENTRY_BYTES = 250;

const lists = new WeakMap<FileCache, Map<string, (Entry | undefined)[]>>();

export class SoleChunks {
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

  /** All of a set's rows: as a page if the headers of its columns are known, else as chunks. */
  spanOf(set: DeviceSet): PageSpan | Span | undefined {
    const position = this.positionOf(set);
    const { byColumn, columns } = this;
    const times = position < 0 ? undefined : byColumn[TIME][position];
    if (!times) return undefined;
    let arePages = "header" in times;
    for (const column of columns) {
      const entry = byColumn[column][position];
      if (entry === undefined) return undefined;
      arePages &&= entry === null || "header" in entry;
    }
    if (arePages) return new ListedPage(times as StoredPage, columns, byColumn, position);
    return {
      time: times.statistics,
      valuesOf: (column) => byColumn[column][position] ?? undefined,
    };
  }

  /** Notes what is known of a set after it has been read the long way. */
  remember(set: DeviceSet, [{ file, device, series: all }]: readonly StoredDevice[]): void {
    const position = this.positionOf(set);
    if (position < 0) return;
    const { layout, columnOf } = this.query;
    const times = all.find(({ role }) => role === "time")?.chunks;
    if (times?.length !== 1 || times[0].statistics.count === 0) return;

    const entries = new Map<number, Entry>([[TIME, entryOf(times[0])]]);
    for (const column of this.columns) entries.set(column, null);
    for (const series of all) {
      if (series.role === "time") continue;
      const column = columnOf(device, series);
      // A series that the table does not declare is warned of in every read.
      if (column === undefined && !layout.declared?.includes(series.name)) return;
      if (column === undefined || !entries.has(column) || series.statistics.count === 0) continue;
      const { statistics } = series.chunks[0];
      const fits =
        statistics.count <= times[0].statistics.count && contains(times[0].statistics, statistics);
      if (!fits || series.chunks.length > 1 || series.name !== layout.columns[column].name) return;
      entries.set(column, entryOf(series.chunks[0]));
    }
    for (const [column, entry] of entries) {
      const list = this.byColumn[column];
      if (list[position] === undefined && !file.cache?.admitToIndex(ENTRY_BYTES)) return;
      // An array with gaps would become a slow one.
      while (list.length < position) list.push(undefined);
      list[position] = entry;
    }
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

function entryOf({ pages, statistics, series }: Chunk): Entry {
  return pages?.length === 1 ? pages[0] : { statistics: parsed(statistics), type: series.type };
}

class ListedPage implements PageSpan {
  readonly time: Statistics;
  readonly times: StoredPage;
  readonly columns: readonly number[];
  private readonly byColumn: readonly (Entry | undefined)[][];
  private readonly position: number;

  constructor(
    times: StoredPage,
    columns: readonly number[],
    byColumn: ListedPage["byColumn"],
    position: number,
  ) {
    this.time = times.statistics;
    this.times = times;
    this.columns = columns;
    this.byColumn = byColumn;
    this.position = position;
  }

  valuesOf(column: number): StoredPage | undefined {
    return (this.byColumn[column][this.position] as StoredPage | null) ?? undefined;
  }
}
