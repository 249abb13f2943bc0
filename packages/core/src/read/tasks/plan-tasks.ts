// Decides which tasks a scan on this machine has, and how many threads run them.

import { coreCount } from "#platform";
import { sum } from "../../base/lists.js";
import { mapInParallel } from "../../base/parallel.js";
import { intersect } from "../../base/time/ranges.js";
import { describeFile } from "../files/reference.js";
import { splitOffTimes } from "../plan/pruning.js";
import type { Settings } from "../read-settings.js";
import { filesAt } from "../table/file-times.js";
import type { OpenTable } from "../table/open-table.js";
import type { JobFiles } from "./reopen.js";
import { splitJob } from "./split.js";
import type { Task } from "./task.js";
import type { TaskRunner } from "./task-runner.js";

/** A smaller table is not worth a look at its metadata. */
const LEAST_SPLIT_BYTES = 256 * 1024;

/**
 * Aims for `count` tasks that weigh between `least` and `most`, where a weight is about the number
 * of values to decode. Such a task takes a few milliseconds, far longer than sending it.
 */
const TASK_WEIGHT = { least: 600_000, most: 2_000_000, count: 12 };

const LEAST_PARALLEL_WEIGHT = 1_000_000;

/** One thread takes all the rows, and cannot keep up with more than these. */
const MOST_THREADS_FOR_ROWS = 8;

/** A task with this many devices or files spends most of a first run on their metadata. */
const STICKY = { sets: 200, files: 8 };

export interface TaskPlan {
  readonly tasks: readonly Task[];
  readonly threads: number;
  /** Present if there are several threads. */
  readonly files?: JobFiles;
  readonly isSticky?: boolean;
}

/** These options choose or order rows by looking at all of them. */
export function canSplit({
  limit,
  offset,
  order,
}: Pick<Settings, "limit" | "offset" | "order">): boolean {
  return limit === Infinity && offset === 0 && order === "device";
}

export async function planTasks(table: OpenTable, runner: TaskRunner): Promise<TaskPlan> {
  const { job, query } = runner;
  const { settings } = table;
  const cores = settings.threads ?? coreCount();
  let threads = job.pipeline ? cores : Math.min(cores, MOST_THREADS_FOR_ROWS);
  // A pattern in `devices` that matches nothing is found only by listing every file.
  const wanted = new Set(
    settings.devices
      ? table.files
      : await filesAt(table, intersect([query.range], [splitOffTimes(query.condition).range])),
  );
  const isWanted = (position: number): boolean => wanted.has(table.files[position]);
  const whole: Task = { files: [...table.files.keys()].filter(isWanted) };

  const isLarge = sum(table.files.map(({ file }) => file.dataEnd)) >= LEAST_SPLIT_BYTES;
  const isLocal =
    !settings.recover &&
    table.files.every(({ data, file }) => file.input.canReadNow && data.describe !== undefined);
  // Aggregates are split alike for one thread, so that their sums do not depend on the threads.
  if (!isLarge || !isLocal || !canSplit(job.settings) || (threads === 1 && !job.pipeline)) {
    return { tasks: [whole], threads: 1 };
  }

  const { least, most, count } = TASK_WEIGHT;
  const split = await splitJob(table, runner, {
    taskWeight: (total) => Math.max(least, Math.min(total / count, most)),
    isThorough: false,
  });
  if (settings.devices) await mapInParallel(table.files, (file) => file.listDevices());
  // `sets` counts positions over all of a task's files, so a task with `sets` keeps every file.
  const tasks = split.flatMap((task) => {
    const files = task.files.filter(isWanted);
    const weight = (task.weight * files.length) / task.files.length;
    return files.length === 0 ? [] : [{ ...task, files: task.sets ? task.files : files, weight }];
  });
  if (tasks.length === 0) return { tasks: [{ files: [] }], threads: 1 };
  if (threads === 1 || sum(tasks.map(({ weight }) => weight)) < LEAST_PARALLEL_WEIGHT)
    return { tasks, threads: 1 };
  const used = [...new Set(tasks.flatMap(({ files }) => files))];
  const files = Object.fromEntries(
    used.map((position) => [position, describeFile(table.files[position].data)]),
  );
  const [{ sets = [0, 0], files: first }] = tasks;
  const hasManyDevices = sets[1] - sets[0] >= STICKY.sets || first.length >= STICKY.files;
  const isSticky = !!job.pipeline && hasManyDevices;
  // Returning all the rows of large devices keeps one more core busy with collecting old batches.
  const isBulk = !job.pipeline && !job.bucketRange && !hasManyDevices;
  if (isBulk && settings.threads === undefined) threads--;
  if (threads === 1) return { tasks: [whole], threads };
  return { tasks, files, threads: Math.min(threads, tasks.length), isSticky };
}
