// Runs a scan of an open table as tasks, and makes Arrow batches of their results.

import type { RecordBatch, Schema } from "apache-arrow";
import type { Settings } from "../read-settings.js";
import { labelsOf } from "../scan/streams.js";
import type { OpenTable } from "../table/open-table.js";
import { Pacer } from "../table/pacer.js";
import { bindQuery } from "../table/query.js";
import { toSchema } from "../table/schema.js";
import { ParallelRun } from "./parallel-run.js";
import { planTasks, type TaskPlan } from "./plan-tasks.js";
import { prepareScan, type ScanOptions } from "./prepare-scan.js";
import type { Task, TaskResults } from "./task.js";
import { TaskRunner } from "./task-runner.js";
import { BatchAssembler, joinedBatches } from "./to-arrow.js";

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
  const assembler = new BatchAssembler(runner.output, schema);
  const pacer = new Pacer(settings, openFiles);
  let rows = 0;
  if (runner.job.settings.limit > 0) {
    const plan = await withLabelCodes(await planTasks(table, runner), runner, assembler);
    const { tasks, files, threads } = plan;
    const results =
      files && threads > 1
        ? new ParallelRun(table, runner, plan).results(files)
        : runHere(tasks, runner, tasks.length === 1 ? settings.onProgress : undefined);
    const reported =
      tasks.length > 1 ? withProgress(results, tasks.length, pacer, !options.computed) : results;
    const isPartial = runner.job.pipeline?.result.kind === "groups";
    if (isPartial) {
      for await (const batch of joinedBatches(reported, runner.output, schema)) {
        rows += batch.numRows;
        yield batch;
      }
    } else {
      for await (const batch of reported) {
        rows += batch?.rows.length ?? 0;
        if (batch) yield assembler.toBatch(batch);
        else assembler.endTask();
      }
    }
    if (rows < runner.job.settings.limit) table.onAllListed?.();
  }
  if (rows === 0) yield assembler.emptyBatch();
}

async function* withProgress(
  results: TaskResults,
  tasks: number,
  pacer: Pacer,
  countsRows: boolean,
): TaskResults {
  let [rows, done] = [0, 0];
  for await (const batch of results) {
    if (!batch) done++;
    else if (countsRows) rows += batch.rows.length;
    pacer.report(rows, done / tasks);
    yield batch;
    if (pacer.isDue) await pacer.pause(rows, done / tasks);
  }
}

async function* runHere(
  tasks: readonly Task[],
  runner: TaskRunner,
  onProgress: Settings["onProgress"],
): TaskResults {
  for (const task of tasks) {
    yield* runner.run(task, onProgress);
    yield undefined;
  }
}

/** All the labels of a file get their codes first, so that its batches share one dictionary. */
async function withLabelCodes(
  plan: TaskPlan,
  runner: TaskRunner,
  assembler: BatchAssembler,
): Promise<TaskPlan> {
  const { query, job } = runner;
  const [first] = plan.tasks;
  if (!first.sets || job.pipeline) return plan;
  for (const set of (await runner.deviceSetsOf(first.files)).slice())
    labelsOf(query, set, assembler.dictionaries);
  const codes = assembler.giveCodes();
  return { ...plan, tasks: plan.tasks.map((task) => ({ ...task, codes })) };
}
