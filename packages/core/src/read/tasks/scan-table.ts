// Runs a scan of an open table as tasks: here, on the workers too, or for a cluster to take away.

import type { RecordBatch, Schema } from "apache-arrow";
import { coreCount } from "#platform";
import { sum } from "../../base/lists.js";
import { mapInParallel } from "../../base/parallel.js";
import { intersect } from "../../base/time/ranges.js";
import { widthOf } from "../../base/types.js";
import type { Predicate } from "../../columns/filter/predicate.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import type { Pipeline, RowsResult } from "../aggregate/pipeline.js";
import { describeFile } from "../files/reference.js";
import { splitOffTimes } from "../plan/pruning.js";
import type { Settings } from "../read-settings.js";
import { closedRange } from "../scan/data-range.js";
import { labelsOf } from "../scan/streams.js";
import { filesAt } from "../table/file-times.js";
import { isLabel } from "../table/layout.js";
import type { OpenTable } from "../table/open-table.js";
import { Pacer } from "../table/pacer.js";
import { bindQuery } from "../table/query.js";
import { toSchema } from "../table/schema.js";
import { isRemote } from "../table/table-file.js";
import { ParallelRun } from "./parallel-run.js";
import type { JobFiles } from "./reopen.js";
import { splitJob } from "./split.js";
import { type Job, plainSettings, type Task, type TaskBatch } from "./task.js";
import { TaskRunner } from "./task-runner.js";
import { BatchAssembler } from "./to-arrow.js";

/** A smaller table is not worth a look at its metadata. */
const LEAST_SPLIT_BYTES = 256 * 1024;
/** A task takes a few milliseconds: long beside its message, and short beside the whole. */
const TASK_WEIGHT = { least: 400_000, most: 2_000_000, count: 24 };
const LEAST_PARALLEL_WEIGHT = 1_000_000;
/** One thread takes all the rows, and cannot keep up with more than these. */
const MOST_THREADS_FOR_ROWS = 8;

/** What a query asks of an open table, beside the options that the table was opened with. */
export interface ScanOptions {
  readonly columns?: readonly string[] | undefined;
  readonly filter?: Predicate | undefined;
  readonly limit?: number | undefined;
  /** Takes the place of `columns`. The schema is that of its result. */
  readonly computed?: { readonly pipeline: Pipeline; readonly schema: Schema } | undefined;
}

/** The runner of a scan on this thread. */
export async function prepareScan(table: OpenTable, options: ScanOptions): Promise<TaskRunner> {
  const { name, layout, merges, settings: own } = table;
  const { columns, filter, limit = Infinity, computed } = options;
  const settings: Settings = {
    ...own,
    columns: columns ?? own.columns,
    filter:
      filter && own.filter ? { op: "and", operands: [own.filter, filter] } : (filter ?? own.filter),
    limit: Math.min(limit, own.limit),
    order: computed ? "device" : own.order,
  };
  const { pipeline, positions } = computed
    ? { ...computed, positions: undefined }
    : filteringPipeline(table, settings);
  const bucketRange = own.downsample
    ? await closedRange(table, bindQuery(table, settings), new Pacer(own, table.openFiles))
    : undefined;
  const job = {
    name,
    layout,
    merges,
    settings: plainSettings(settings),
    pipeline,
    positions,
    bucketRange,
  };
  return new TaskRunner(job, settings, table.openFiles, (position) => table.files[position]);
}

/** A pipeline decodes the other columns only of the pages in which a row passes the filter. */
function filteringPipeline(
  table: OpenTable,
  settings: Settings,
): Partial<Pick<Job, "pipeline" | "positions">> {
  const isPlain = settings.filter && canSplit(settings) && !settings.downsample;
  if (!isPlain || table.layout.form !== "table" || isRemote(table.files)) return {};
  const { layout, output, condition } = bindQuery(table, settings);
  const { columns } = layout;
  const isText = (column: number): boolean =>
    !isLabel(columns[column]) && widthOf(columns[column].type) === 0;
  if ([...output, ...columnsOf(condition)].some(isText)) return {};

  const labels = output.filter((column) => isLabel(columns[column]));
  const values = output.filter((column) => !isLabel(columns[column]));
  const result: RowsResult = {
    kind: "rows",
    columns: values.map((column) => {
      const { name, type } = columns[column];
      return { value: { op: "column", name }, type };
    }),
  };
  const places = new Map([...labels, ...values].map((column, place) => [column, place]));
  return {
    pipeline: { labels: labels.map((column) => columns[column].name), result },
    positions: output.map((column) => places.get(column) ?? -1),
  };
}

export function schemaOf(table: OpenTable): Schema {
  return toSchema(bindQuery(table, table.settings), table.settings);
}

/** A table without rows gives one empty batch, so the schema is always known. */
export async function* scanTable(
  table: OpenTable,
  options: ScanOptions = {},
): AsyncGenerator<RecordBatch> {
  const { settings, openFiles } = table;
  const runner = await prepareScan(table, options);
  const schema =
    options.computed?.schema ??
    toSchema(
      bindQuery(table, { ...settings, columns: options.columns ?? settings.columns }),
      settings,
    );
  const assembler = new BatchAssembler(
    runner.output,
    schema,
    runner.job.pipeline?.result.kind !== "groups",
  );
  const pacer = new Pacer(settings, openFiles);
  let rows = 0;
  if (runner.job.settings.limit > 0) {
    const { tasks, files, threads } = await planTasks(table, runner);
    if (!runner.job.pipeline) await enterLabels(tasks, runner, assembler);
    const results =
      files && threads > 1
        ? new ParallelRun(table, runner, tasks, threads).results(files)
        : runHere(tasks, runner, tasks.length === 1 ? settings.onProgress : undefined);
    let done = 0;
    for await (const batch of results) {
      if (batch) rows += batch.rows.length;
      else done++;
      if (tasks.length > 1) pacer.report(options.computed ? 0 : rows, done / tasks.length);
      if (batch) yield assembler.toBatch(batch);
      else assembler.endTask();
      if (pacer.isDue && tasks.length > 1) await pacer.pause(options.computed ? 0 : rows, 0);
    }
    if (rows < runner.job.settings.limit) table.onAllListed?.();
  }
  if (rows === 0) yield assembler.emptyBatch();
}

async function* runHere(
  tasks: readonly Task[],
  runner: TaskRunner,
  onProgress: Settings["onProgress"],
): AsyncGenerator<TaskBatch | undefined> {
  for (const task of tasks) {
    yield* runner.run(task, onProgress);
    yield undefined;
  }
}

/** These options choose or order rows by looking at all of them. */
export function canSplit({
  limit,
  offset,
  order,
}: Pick<Settings, "limit" | "offset" | "order">): boolean {
  return limit === Infinity && offset === 0 && order === "device";
}

async function planTasks(
  table: OpenTable,
  runner: TaskRunner,
): Promise<{ tasks: Task[]; threads: number; files?: JobFiles }> {
  const { job, query } = runner;
  const { settings } = table;
  const cores = settings.threads ?? coreCount();
  const threads = job.pipeline ? cores : Math.min(cores, MOST_THREADS_FOR_ROWS);
  // A pattern in `devices` that matches nothing is found only by listing every file.
  const wanted = new Set(
    settings.devices
      ? table.files
      : await filesAt(table, intersect([query.range], [splitOffTimes(query.condition).range])),
  );
  const isWanted = (position: number): boolean => wanted.has(table.files[position]);

  const isLarge = sum(table.files.map(({ file }) => file.dataEnd)) >= LEAST_SPLIT_BYTES;
  const isLocal = !settings.recover && table.files.every(({ data }) => data.describe?.()?.isLocal);
  // Aggregates are split alike for one thread, so that their sums do not depend on the threads.
  if (!isLarge || !isLocal || !canSplit(job.settings) || (threads === 1 && !job.pipeline)) {
    return { tasks: [{ files: [...table.files.keys()].filter(isWanted) }], threads: 1 };
  }

  const { least, most, count } = TASK_WEIGHT;
  const split = await splitJob(table, runner, {
    taskWeight: (total) => Math.max(least, Math.min(total / count, most)),
    isThorough: false,
  });
  if (settings.devices) await mapInParallel(table.files, (file) => file.listDevices());
  // The device sets of a task are counted over all its files.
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
  return { tasks, files, threads: Math.min(threads, tasks.length) };
}

/** All the labels of a file get their codes first, so that its batches share one dictionary. */
async function enterLabels(
  tasks: readonly Task[],
  runner: TaskRunner,
  assembler: BatchAssembler,
): Promise<void> {
  if (!tasks[0].sets) return;
  for (const set of await runner.deviceSetsOf(tasks[0].files))
    labelsOf(runner.query, set, assembler.dictionaries);
}
