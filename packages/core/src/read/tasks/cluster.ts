// Tasks for a cluster's executors.

import { Dictionary, Int32, type RecordBatch, Schema, Utf8 } from "apache-arrow";
import { groupBy, sum } from "../../base/lists.js";
import { mapInParallel } from "../../base/parallel.js";
import { warnOnce } from "../../base/warnings.js";
import { describeFile } from "../files/reference.js";
import type { OpenTable } from "../table/open-table.js";
import { canSplit } from "./plan-tasks.js";
import { prepareScan, type ScanOptions } from "./prepare-scan.js";
import { fingerprintOf, type JobFiles, reopenJob } from "./reopen.js";
import { splitJob } from "./split.js";
import type { Job, Task } from "./task.js";
import { BatchAssembler } from "./to-arrow.js";

/** More make the executors' work more even. */
const TASKS_PER_PARTITION = 16;
/** About what a value takes in a file. */
const BYTES_PER_WEIGHT = 4;

/** All that one executor needs to read its rows of a scan. It is plain data. */
export interface ExecutorWork {
  readonly job: Job;
  readonly files: JobFiles;
  readonly tasks: readonly Task[];
}

/**
 * Deals a scan's rows out to as many executors as `countFor` wants for so many stored bytes.
 * Undefined if a source is in this process's memory.
 */
export async function splitForCluster(
  table: OpenTable,
  options: ScanOptions,
  countFor: (bytes: number) => number,
): Promise<ExecutorWork[] | undefined> {
  if (!table.files.every(({ data }) => describeFile(data))) return undefined;
  const runner = await prepareScan(table, options);
  const count = (weight: number): number => countFor(weight * BYTES_PER_WEIGHT);
  const taskWeight = (total: number): number => total / (TASKS_PER_PARTITION * count(total));
  const isSplit = canSplit(runner.job.settings) && !runner.job.bucketRange;
  const tasks = isSplit
    ? await splitJob(table, runner, { taskWeight, isThorough: true })
    : [{ files: [...table.files.keys()], weight: 1 }];
  if (isSplit) table.onAllListed?.();

  const used = [...new Set(tasks.flatMap(({ files }) => files))];
  const described = await mapInParallel(used, async (position) => {
    const file = table.files[position];
    const reference = describeFile(file.data);
    // An executor looks for deletions itself, since its copy of the folder may have others.
    const fingerprint = await fingerprintOf(file);
    return [position, reference && { ...reference, mods: undefined, fingerprint }] as const;
  });
  const references = new Map(described);

  // Each task goes to the executor in whose part of the weight its middle lies.
  const total = sum(tasks.map(({ weight }) => weight));
  const executors = count(total);
  let passed = 0;
  const dealt = groupBy(tasks, ({ weight }) => {
    passed += weight;
    return Math.min(Math.floor((executors * (passed - weight / 2)) / total), executors - 1);
  });
  return [...dealt.values()].map((own) => ({
    job: runner.job,
    files: Object.fromEntries(
      own.flatMap(({ files }) => files).map((at) => [at, references.get(at)]),
    ),
    tasks: joinSlices(own),
  }));
}

/** Slices of time that follow each other are read in one go. */
function joinSlices(tasks: readonly Task[]): Task[] {
  const joined: Task[] = [];
  for (const task of tasks) {
    const last = joined.at(-1)?.range;
    const follows = last && task.range?.start === last.end + 1n;
    if (follows)
      joined[joined.length - 1] = { ...task, range: { start: last.start, end: task.range.end } };
    else joined.push(task);
  }
  return joined;
}

/** Runs an executor's tasks. `schema` is that of the scan's batches, where labels may be plain text. */
export async function* runExecutorWork(
  { job, files, tasks }: ExecutorWork,
  schema: Schema,
  signal: AbortSignal,
): AsyncGenerator<RecordBatch> {
  const { runner, openFiles } = reopenJob(job, files, { signal, warn: warnOnce(undefined) });
  try {
    const { positions, coded } = runner.output;
    const fields = schema.fields.map((field, i) =>
      coded.includes(positions[i])
        ? field.clone({ type: new Dictionary(new Utf8(), new Int32()) })
        : field,
    );
    const assembler = new BatchAssembler(runner.output, new Schema(fields));
    for (const task of tasks) {
      for await (const batch of runner.run(task)) yield assembler.toBatch(batch);
      assembler.endTask();
    }
  } finally {
    openFiles.close();
  }
}
