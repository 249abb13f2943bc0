// Cuts a job into tasks of about one weight: by files, then by devices, then by time.
//
// A weight is about the count of values to decode. It depends only on the files and the job, never
// on what is cached, so that floating sums are added in the same order in every run.

import { flatten, sum } from "../../base/lists.js";
import {
  intersect,
  MAX_TIME,
  MIN_TIME,
  type TimeRange,
  type TimeRanges,
} from "../../base/time/ranges.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import type { Statistics } from "../../tsfile/types.js";
import type { PartialAggregate } from "../aggregate/pipeline.js";
import { likelyPoints } from "../plan/bounds.js";
import { splitOffTimes } from "../plan/pruning.js";
import {
  type DeviceSet,
  type DeviceSetList,
  fileGroups,
  readDeviceSets,
  sampleOf,
} from "../table/device-sets.js";
import { isLabel, TIME_COLUMN } from "../table/layout.js";
import type { OpenTable } from "../table/open-table.js";
import { type TableQuery, tagHintOf } from "../table/query.js";
import type { StoredDevice, TableFile } from "../table/table-file.js";
import type { Job, Task } from "./task.js";
import type { TaskRunner } from "./task-runner.js";

/** What a device costs before its first value, and a file before its first device. */
const DEVICE_WEIGHT = 500;
const FILE_WEIGHT = 10_000;
/** Guesses for files that are weighed by size: per byte of data, and per byte of the index. */
const VALUES_PER_BYTE = 0.4;
const INDEX_WEIGHT = 1;
/** A guess at the part of the devices that a filter on tags leaves. */
const CHOSEN_DEVICES = 0.1;
/** What a value costs if only the statistics of its page are read. */
const STATISTICS_WEIGHT = 0.02;
/** Unless the split must be even, only so few files are weighed by their metadata. */
const FEW_FILES = 4;
/** Likewise, this many device sets stand for the others. */
const SAMPLED_SETS = 32;
const MARKS_PER_CHUNK = 16;

export interface WeighedTask extends Task {
  readonly weight: number;
}

export interface SplitOptions {
  /** The weight that a task should have, given that of the whole job. */
  readonly taskWeight: (total: number) => number;
  /** Whether to read all the metadata, for tasks that are costly to even out as they run. */
  readonly isThorough: boolean;
}

/** Files that are read together. */
interface Unit {
  readonly files: readonly number[];
  readonly weight: number;
  /** Of each device set, if they have been listed. */
  readonly weights?: readonly number[];
}

export async function splitJob(
  table: OpenTable,
  runner: TaskRunner,
  { taskWeight, isThorough }: SplitOptions,
): Promise<WeighedTask[]> {
  const units = await weighFiles(table, runner, isThorough);
  const target = taskWeight(sum(units.map(({ weight }) => weight)));
  const tasks: WeighedTask[] = [];
  for (const unit of units) {
    const last = tasks.at(-1);
    if (unit.weight > 1.5 * target) {
      for (const task of await splitDevices(unit, runner, target, isThorough)) tasks.push(task);
    } else if (last && !last.sets && last.weight + unit.weight / 2 <= target) {
      tasks[tasks.length - 1] = {
        files: [...last.files, ...unit.files],
        weight: last.weight + unit.weight,
      };
    } else {
      tasks.push({ files: unit.files, weight: unit.weight });
    }
  }
  return tasks;
}

async function weighFiles(
  table: OpenTable,
  runner: TaskRunner,
  isThorough: boolean,
): Promise<Unit[]> {
  const { query, job } = runner;
  const positions = new Map(table.files.map((file, position) => [file, position]));
  let groups = fileGroups(table.files, table.merges, query);
  if (job.pipeline?.partitionBy && groups.length > 0) groups = [groups.flat()];
  const lists = groups.map((group) => group.map((file) => positions.get(file) ?? -1));

  if (isThorough || lists.length <= FEW_FILES) {
    const units: Unit[] = [];
    for (const files of lists) {
      const weights = await weighSets(
        await runner.deviceSetsOf(files),
        runner,
        isThorough ? Infinity : SAMPLED_SETS,
      );
      units.push({ files, weights, weight: FILE_WEIGHT + sum(weights) });
    }
    return units;
  }
  // Many files are weighed by their sizes, since even listing their devices would take long.
  const { columns } = query.layout;
  const fields = columns.filter((column) => !isLabel(column)).length;
  const perByte = readsOnlyStatistics(job, query) ? STATISTICS_WEIGHT : 1;
  const read = Math.min(query.isOutput.size / fields, 1) * perByte * VALUES_PER_BYTE;
  const devices = tagHintOf(query) ? CHOSEN_DEVICES : 1;
  const weightOf = ({ file: { dataEnd, input } }: TableFile): number =>
    FILE_WEIGHT + devices * (read * dataEnd + INDEX_WEIGHT * (input.size - dataEnd));
  return lists.map((files, i) => ({ files, weight: sum(groups[i].map(weightOf)) }));
}

async function weighSets(
  sets: DeviceSetList,
  { job, query }: Pick<TaskRunner, "job" | "query">,
  sampled: number,
): Promise<number[]> {
  const chosen = sampleOf(sets, sampled);
  const perPoint = readsOnlyStatistics(job, query) ? STATISTICS_WEIGHT : 1;
  const weights: number[] = [];
  for (let start = 0; start < chosen.length; start += 1024) {
    const some = chosen.slice(start, start + 1024);
    for (const [i, stored] of (await readDeviceSets(some)).entries()) {
      const devices = flatten(stored);
      const times = timesOf(some[i], query);
      const points = sum(chunksOf(devices, query).map((chunk) => likelyPoints(chunk, times)));
      weights.push(DEVICE_WEIGHT * devices.length + perPoint * points);
    }
  }
  if (weights.length === sets.length) return weights;
  return new Array<number>(sets.length).fill(sum(weights) / weights.length);
}

/** Whether the job is likely to decode next to nothing. */
function readsOnlyStatistics({ pipeline }: Job, { layout, condition }: TableQuery): boolean {
  if (pipeline?.result.kind !== "groups" || layout.form !== "table") return false;
  const { where, windows = [], result } = pipeline;
  const isIndexed = (column: number): boolean => column === TIME || isLabel(layout.columns[column]);
  const isStored = ({ name, args: [x, y = x] }: PartialAggregate): boolean =>
    name !== "moments" &&
    name !== "values" &&
    !("args" in x) &&
    (y === x || (y.op === "column" && y.name === TIME_COLUMN.name));
  const isDirect = !where && windows.length === 0 && result.keys.length === 0;
  return isDirect && result.columns.every(isStored) && [...columnsOf(condition)].every(isIndexed);
}

export function timesOf({ condition }: DeviceSet, { range }: TableQuery): TimeRanges {
  return intersect([range], [splitOffTimes(condition).range]);
}

/** The statistics of the chunks that a scan of these devices may decode. */
function chunksOf(devices: readonly StoredDevice[], query: TableQuery): Statistics[] {
  const tested = columnsOf(query.condition);
  const chunks: Statistics[] = [];
  for (const { device, series: all } of devices) {
    for (const series of all) {
      const column = series.role === "value" ? query.columnOf(device, series) : TIME;
      if (column === undefined || !(query.isOutput.has(column) || tested.has(column))) continue;
      for (const { statistics } of series.chunks) chunks.push(statistics);
    }
  }
  return chunks;
}

async function splitDevices(
  { files, weights: known }: Unit,
  runner: TaskRunner,
  target: number,
  isThorough: boolean,
): Promise<WeighedTask[]> {
  const { job, query } = runner;
  const sets = await runner.deviceSetsOf(files);
  const weights = known ?? (await weighSets(sets, runner, SAMPLED_SETS));
  const mayCutTime = !job.pipeline?.partitionBy && !job.bucketRange;
  const tasks: WeighedTask[] = [];
  let [start, weight] = [0, 0];
  const close = (end: number): void => {
    if (end > start) tasks.push({ files, sets: [start, end], weight });
    [start, weight] = [end, 0];
  };
  const setAt = (i: number): DeviceSet => sets.slice(i, i + 1)[0];
  const startsPartition = (i: number): boolean =>
    !job.pipeline?.partitionBy || i === 0 || setAt(i).partition !== setAt(i - 1).partition;
  function slicesOf(i: number): number {
    // Every slice of time reads the set's metadata again, but an executor joins its slices.
    const rereading = isThorough ? 0 : DEVICE_WEIGHT * setAt(i).devices.length;
    return Math.round(weights[i] / (target + rereading));
  }
  for (let i = 0; i < sets.length; i++) {
    const slices = mayCutTime && weights[i] > target ? slicesOf(i) : 1;
    if (slices > 1) {
      close(i);
      for (const range of await sliceTime(setAt(i), query, slices)) {
        tasks.push({ files, sets: [i, i + 1], range, weight: weights[i] / slices });
      }
      start = i + 1;
      continue;
    }
    if (weight + weights[i] / 2 > target && startsPartition(i)) close(i);
    weight += weights[i];
  }
  close(sets.length);
  return tasks;
}

/** The slices cover all time, whatever the statistics say. */
async function sliceTime(set: DeviceSet, query: TableQuery, count: number): Promise<TimeRange[]> {
  const [stored] = await readDeviceSets([set]);
  const times = timesOf(set, query);
  const marks: { time: bigint; points: number }[] = [];
  for (const chunk of chunksOf(flatten(stored), query).filter((one) => one.count > 0)) {
    const points = likelyPoints(chunk, times) / MARKS_PER_CHUNK;
    for (const { start, end } of intersect(times, [chunk])) {
      for (let mark = 0; mark < MARKS_PER_CHUNK; mark++) {
        marks.push({
          time: start + ((end - start) * BigInt(mark)) / BigInt(MARKS_PER_CHUNK),
          points,
        });
      }
    }
  }
  marks.sort((a, b) => Number(a.time - b.time));

  const total = sum(marks.map(({ points }) => points));
  const slices: TimeRange[] = [];
  let [start, passed] = [MIN_TIME, 0];
  for (const { time, points } of marks) {
    if (passed >= (total * (slices.length + 1)) / count && time > start) {
      slices.push({ start, end: time - 1n });
      start = time;
    }
    passed += points;
  }
  return [...slices, { start, end: MAX_TIME }];
}
