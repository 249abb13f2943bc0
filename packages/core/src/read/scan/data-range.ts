import { intersect, MAX_TIME, MIN_TIME, spanOf, type TimeRange } from "../../base/time/ranges.js";
import { TRUE } from "../../columns/filter/condition.js";
import { Rows, TIME } from "../../columns/rows.js";
import type { Settings } from "../read-settings.js";
import { listSubjects, readSubjects } from "../table/device-sets.js";
import type { OpenTable } from "../table/open-table.js";
import type { Pacer } from "../table/pacer.js";
import { openStreams } from "./streams.js";

const ROWS_AT_ONCE = 65_536;
const SUBJECTS_AT_ONCE = 1024;

/** From `from` to `to`, with an open end closed at the first or last time of the matching data. */
export async function closedRange(
  table: OpenTable,
  settings: Settings,
  pacer: Pacer,
): Promise<TimeRange> {
  const { start, end } = settings.range;
  if (start !== MIN_TIME && end !== MAX_TIME) return settings.range;
  const spans =
    (await spansByMetadata(table, pacer)) ?? (await spansByReading(table, settings, pacer));
  const data = spanOf(spans) ?? settings.range;
  return { start: start === MIN_TIME ? data.start : start, end: end === MAX_TIME ? data.end : end };
}

/** Undefined if a filter on values, or a deletion, may take away a series' first or last point. */
async function spansByMetadata(table: OpenTable, pacer: Pacer): Promise<TimeRange[] | undefined> {
  const { layout, range } = table.query;
  let spans: TimeRange[] = [];
  for await (const subjects of listSubjects(table)) {
    if (subjects.some(({ condition }) => condition !== TRUE)) return undefined;
    for (let start = 0; start < subjects.length; start += SUBJECTS_AT_ONCE) {
      const stored = await readSubjects(subjects.slice(start, start + SUBJECTS_AT_ONCE));
      for (const { device, series: all, deletions } of stored.flat(2)) {
        if (deletions.length > 0) return undefined;
        for (const series of all) {
          if (series.role === "time" || series.statistics.count === 0) continue;
          if (layout.columnOf(device, series) === undefined) continue;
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
  settings: Settings,
  pacer: Pacer,
): Promise<TimeRange[]> {
  const query = { ...table.query, isOutput: new Set([TIME]), labels: [], stopsEarly: false };
  const sets = openStreams({
    table: { ...table, query },
    settings: { ...settings, order: "device" },
    dictionaries: new Map(),
    buckets: undefined,
  });
  const rows = new Rows(query.types, ROWS_AT_ONCE);
  let spans: TimeRange[] = [];
  for await (const { streams } of sets) {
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
