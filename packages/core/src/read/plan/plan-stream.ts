// Decides, from metadata alone, which chunks give the rows of one device, or of a wide table.
import { flatten } from "../../base/lists.js";
import {
  contains,
  intersect,
  overlaps,
  spanOf,
  type TimeRange,
  type TimeRanges,
} from "../../base/time/ranges.js";
import { type Condition, FALSE, TRUE } from "../../columns/filter/condition.js";
import {
  allOf,
  anyOf,
  columnsOf,
  requiresValue,
  substitute,
} from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { Chunk, Series, TsFile } from "../../tsfile/metadata/model.js";
import type { Deletion } from "../../tsfile/mods/deletions.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice } from "../table/table-file.js";
import { likelyPoints } from "./bounds.js";
import type { Buckets } from "./buckets.js";
import {
  alignedGroups,
  type ChunkGroup,
  plainGroups,
  type SeriesColumn,
  splitIntoRuns,
} from "./chunk-groups.js";
import { afterDeletions } from "./deleted.js";
import { candidateTimes, type PageTest, pageTest } from "./pruning.js";
import { thinChunks, type Thinning, withoutIdle } from "./thin-chunks.js";

/** Rows in the order of time: the runs joined on their times, then filtered. */
export interface StreamPlan {
  readonly runs: readonly Run[];
  readonly condition: Condition;
  readonly span: TimeRange;
  /** About the wanted rows of the longest run: a first guess at how much room the stream needs. */
  readonly rows: number;
}

/** Chunk groups that follow each other in time. */
export interface Run {
  readonly file: TsFile;
  readonly groups: readonly ChunkGroup[];
  readonly span: TimeRange;
  /** Which of its rows exist: the tree model drops an aligned row that has no value. */
  readonly exists: Condition;
  readonly isWanted: PageTest | undefined;
  /** Whether some pages of the group with this chunk of times may go unread. */
  readonly isPartial: (time: Chunk) => boolean;
  /** Present if only the pages that downsampling can keep points of are wanted. */
  readonly thinning: Thinning | undefined;
}

/** A device's series that are in the table. */
interface Member {
  readonly file: TsFile;
  readonly deletions: readonly Deletion[];
  readonly time: Series | undefined;
  readonly aligned: SeriesColumn[];
  readonly plain: SeriesColumn[];
}

/** Groups that give the same columns, before they are pruned and put in order. */
interface Track {
  readonly file: TsFile;
  readonly groups: readonly ChunkGroup[];
  readonly exists: Condition;
}

/**
 * Where `devices` give one column twice, the later wins. `filter` has the labels put in already.
 * Undefined if no row can match.
 */
export function planStream(
  query: TableQuery,
  devices: readonly StoredDevice[],
  filter: Condition,
  buckets: Buckets | undefined,
): StreamPlan | undefined {
  const members = devices.map((device) => memberOf(query, device));
  const seriesOf = filter === TRUE ? undefined : indexByColumn(members);
  const condition = seriesOf
    ? substitute(filter, (column) => (column === TIME || seriesOf.has(column) ? undefined : null))
    : filter;
  if (condition === FALSE) return undefined;
  const possible = candidateTimes(condition, (column) => seriesOf?.get(column) ?? []);
  const times = intersect([query.range], possible);

  const tested = columnsOf(condition);
  const testedValues = tested.size === 0 ? [] : [...tested].filter((column) => column !== TIME);
  const needs: Needs = {
    column: (column) => buckets !== undefined || query.isOutput.has(column) || tested.has(column),
    allRows: !testedValues.some((column) => requiresValue(condition, column)),
    emptyRows: query.layout.form === "table",
  };
  // A page that fails the filter may hide an older value that passes it, if a column has two.
  const hasRivals = testedValues.some((column) => (seriesOf?.get(column)?.length ?? 0) > 1);
  const byValue = testedValues.length > 0 && !hasRivals ? condition : undefined;
  let tracks: Track[] = [];
  for (const member of members) {
    for (const track of tracksOf(member, needs)) tracks.push(within(times, track, member));
  }
  // Statistics describe all points, so they say nothing of the extremes of those that match.
  const thinning =
    buckets && condition === TRUE
      ? thinChunks(
          tracks.flatMap(({ groups }) => groups),
          buckets,
        )
      : undefined;
  if (thinning) {
    tracks = tracks.map((track) => ({
      ...track,
      groups: track.groups.flatMap((group) => withoutIdle(group, thinning) ?? []),
    }));
  }
  const runs = flatten(tracks.map((track) => runsOf(track, { times, byValue, thinning }, query)));

  const span = spanOf(runs.map((run) => run.span));
  if (!span) return undefined;
  return {
    runs,
    condition: contains(query.range, span) ? condition : allOf([timeIn(query.range), condition]),
    span,
    rows: runs.reduce((most, run) => Math.max(most, rowsOf(run, times)), 0),
  };
}

interface Needs {
  /** Whether a column's values are returned or tested. */
  column(column: number): boolean;
  /** False if the filter passes only rows that a needed column has, so that others add none. */
  readonly allRows: boolean;
  readonly emptyRows: boolean;
}

function memberOf({ columnOf }: TableQuery, stored: StoredDevice): Member {
  const { file, device, series: all, deletions } = stored;
  const aligned: SeriesColumn[] = [];
  const plain: SeriesColumn[] = [];
  let time: Series | undefined;
  for (const series of all) {
    if (series.role === "time") {
      time = series;
      continue;
    }
    const column = columnOf(device, series);
    if (column === undefined || series.statistics.count === 0) continue;
    (series.role === "value" ? aligned : plain).push({ series, column });
  }
  return { file, deletions, time, aligned, plain };
}

function indexByColumn(members: readonly Member[]): Map<number, Series[]> {
  const index = new Map<number, Series[]>();
  for (const { aligned, plain } of members) {
    for (const { series, column } of [...aligned, ...plain]) {
      const all = index.get(column) ?? [];
      all.push(series);
      index.set(column, all);
    }
  }
  return index;
}

/** A projection never changes the set of rows, so series that it leaves out still give times. */
function tracksOf(member: Member, needs: Needs): Track[] {
  const { file, deletions, time, aligned, plain } = member;
  const tracks: Track[] = [];
  for (const { series, column } of plain) {
    const isNeeded = needs.column(column);
    if (!isNeeded && !needs.allRows) continue;
    tracks.push({ file, groups: plainGroups(series, isNeeded ? column : undefined), exists: TRUE });
  }

  let columns = aligned.filter(({ column }) => needs.column(column));
  const givesRows = needs.allRows && (needs.emptyRows || aligned.length > 0);
  if (columns.length === 0 && !givesRows) return tracks;
  let exists = TRUE;
  const hasFullColumn =
    deletions.length === 0 &&
    aligned.some(({ series }) => series.statistics.count === time?.statistics.count);
  if (needs.allRows && !needs.emptyRows && !hasFullColumn) {
    columns = aligned;
    exists = anyOf(aligned.map(({ column }) => ({ kind: "present", column, type: "BLOB" })));
  }
  tracks.push({ file, groups: alignedGroups(file.input.name, time, columns), exists });
  return tracks;
}

/** The track's groups that can hold a wanted row, less what is deleted. */
function within(times: TimeRanges, track: Track, { deletions }: Member): Track {
  let groups = track.groups.filter(({ time }) => overlaps(times, time.statistics));
  if (deletions.length > 0)
    groups = groups.flatMap((group) => afterDeletions(group, deletions) ?? []);
  return { file: track.file, groups, exists: track.exists };
}

/** What can rule out pages. */
interface Pruning {
  readonly times: TimeRanges;
  readonly byValue: Condition | undefined;
  readonly thinning: Thinning | undefined;
}

function runsOf(
  { file, groups, exists }: Track,
  pruning: Pruning,
  { stopsEarly }: TableQuery,
): Run[] {
  const { times, thinning } = pruning;
  const isCut = ({ statistics }: Chunk): boolean =>
    !times.some((range) => contains(range, statistics));
  const runs = splitIntoRuns(groups);
  const condition = runs.length === 1 ? pruning.byValue : undefined;
  const skipsPages = condition !== undefined || groups.some(({ time }) => isCut(time));
  return runs.map((run) => ({
    file,
    groups: run,
    span: { start: run[0].time.statistics.start, end: run[run.length - 1].time.statistics.end },
    exists,
    isWanted: skipsPages ? pageTest(times, condition) : undefined,
    isPartial: (time) => stopsEarly || (skipsPages && (condition !== undefined || isCut(time))),
    thinning,
  }));
}

export function timeIn({ start, end }: TimeRange): Condition {
  return allOf([
    { kind: "compare", column: TIME, type: "TIMESTAMP", op: ">=", value: start },
    { kind: "compare", column: TIME, type: "TIMESTAMP", op: "<=", value: end },
  ]);
}

/** With a margin, since a guess that is too low costs a copy. */
function rowsOf({ groups, isWanted }: Run, times: TimeRanges): number {
  let rows = 0;
  for (const { time } of groups) {
    const { count } = time.statistics;
    rows += isWanted ? Math.min(1.1 * likelyPoints(time.statistics, times), count) : count;
  }
  return Math.ceil(rows);
}
