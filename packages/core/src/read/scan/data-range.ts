import { intersect, MAX_TIME, MIN_TIME, spanOf, type TimeRange } from "../../base/time/ranges.js";
import { TRUE } from "../../columns/filter/condition.js";
import { Rows, TIME } from "../../columns/rows.js";
import { fileGroups, listDeviceSets, readDeviceSets } from "../table/device-sets.js";
import type { OpenTable } from "../table/open-table.js";
import type { Pacer } from "../table/pacer.js";
import type { TableQuery } from "../table/query.js";
import { isRemote } from "../table/table-file.js";
import { openStreams } from "./streams.js";

const ROWS_AT_ONCE = 65_536;
const SETS_AT_ONCE = 1024;

/** From `from` to `to`, with an open end closed at the first or last time of the matching data. */
export async function closedRange(
  table: OpenTable,
  query: TableQuery,
  pacer: Pacer,
): Promise<TimeRange> {
  const { settings } = table;
  const { start, end } = settings.range;
  if (start !== MIN_TIME && end !== MAX_TIME) return settings.range;
  const spans =
    (await spansByMetadata(table, query, pacer)) ?? (await spansByReading(table, query, pacer));
  const data = spanOf(spans) ?? settings.range;
  return { start: start === MIN_TIME ? data.start : start, end: end === MAX_TIME ? data.end : end };
}

/** Undefined if a filter on values, or a deletion, may take away a series' first or last point. */
async function spansByMetadata(
  table: OpenTable,
  query: TableQuery,
  pacer: Pacer,
): Promise<TimeRange[] | undefined> {
  const { columnOf, range } = query;
  let spans: TimeRange[] = [];
  for await (const list of listDeviceSets(fileGroups(table.files, table.merges, query), query)) {
    const sets = list.slice();
    if (sets.some(({ condition }) => condition !== TRUE)) return undefined;
    for (let start = 0; start < sets.length; start += SETS_AT_ONCE) {
      const stored = await readDeviceSets(sets.slice(start, start + SETS_AT_ONCE));
      for (const { device, series: all, deletions } of stored.flat(2)) {
        if (deletions.length > 0) return undefined;
        for (const series of all) {
          if (series.role === "time" || series.statistics.count === 0) continue;
          if (columnOf(device, series) === undefined) continue;
          spans.push(...intersect([range], [series.statistics]));
        }
      }
      spans = condensed(spans);
      if (pacer.isDue) await pacer.pause(0, 0);
    }
  }
  return spans;
}

async function spansByReading(
  table: OpenTable,
  whole: TableQuery,
  pacer: Pacer,
): Promise<TimeRange[]> {
  const query = { ...whole, isOutput: new Set([TIME]), labels: [], stopsEarly: false };
  const groups = openStreams({
    query,
    settings: { ...table.settings, order: "device" },
    deviceSets: listDeviceSets(fileGroups(table.files, table.merges, query), query),
    isRemote: isRemote(table.files),
    dictionaries: new Map(),
    buckets: undefined,
  });
  const rows = new Rows(query.types, ROWS_AT_ONCE);
  let spans: TimeRange[] = [];
  for await (const { streams } of groups) {
    for (const { reader } of streams) {
      for (let hasMore = true; hasMore;) {
        rows.truncate(0);
        hasMore = await reader.read(rows);
        if (pacer.isDue) await pacer.pause(0, 0);
        if (rows.length === 0) continue;
        const times = rows.column(TIME);
        spans = condensed([
          ...spans,
          { start: times.int64At(0), end: times.int64At(rows.length - 1) },
        ]);
      }
    }
  }
  return spans;
}

function condensed(spans: readonly TimeRange[]): TimeRange[] {
  const span = spanOf(spans);
  return span ? [span] : [];
}
