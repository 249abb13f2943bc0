import { runPipeline } from "#pipelines";
import { FILES_AT_ONCE, mapInParallel } from "../../base/parallel.js";
import { intersect, MAX_TIME, MIN_TIME, type TimeRange } from "../../base/time/ranges.js";
import { LabelCodes } from "../../columns/label-codes.js";
import type { ReadContext } from "../../storage/input.js";
import type { SharedBound } from "../aggregate/top-rows.js";
import { Buckets } from "../plan/buckets.js";
import type { Settings } from "../read-settings.js";
import { batchRows } from "../scan/batch-rows.js";
import { withEarliestSets } from "../scan/earliest-sets.js";
import type { Scan } from "../scan/plan-readers.js";
import { openStreams } from "../scan/streams.js";
import {
  type DeviceSetList,
  fileGroups,
  inPartitions,
  listDeviceSets,
  partOf,
} from "../table/device-sets.js";
import { columnFinder } from "../table/layout.js";
import { Pacer } from "../table/pacer.js";
import type { TableQuery } from "../table/query.js";
import { isRemote, type TableFile } from "../table/table-file.js";
import {
  type Job,
  labelColumns,
  type Output,
  outputOf,
  queryOf,
  type Task,
  type TaskBatch,
} from "./task.js";

/** Runs the tasks of one job on this thread. */
export class TaskRunner {
  readonly job: Job;
  readonly query: TableQuery;
  readonly output: Output;
  private readonly settings: Settings;
  private readonly context: ReadContext;
  private readonly fileAt: (position: number) => TableFile | Promise<TableFile>;
  private readonly shared: SharedBound = { score: -Infinity };
  /** The tasks of a large file follow each other, and all need its list of devices. */
  private listed: { key: string; sets: Promise<DeviceSetList> } | undefined;

  constructor(job: Job, settings: Settings, context: ReadContext, fileAt: TaskRunner["fileAt"]) {
    this.job = job;
    this.query = queryOf(job, settings, columnFinder(job.layout, job.name, settings.warn));
    this.output = outputOf(job, this.query);
    this.settings = settings;
    this.context = context;
    this.fileAt = fileAt;
  }

  /** All the device sets of some files, in the order in which tasks count them. */
  deviceSetsOf(files: readonly number[]): Promise<DeviceSetList> {
    const key = files.join();
    if (this.listed?.key !== key) this.listed = { key, sets: this.list(files) };
    return this.listed.sets;
  }

  async *run(task: Task, onProgress?: Settings["onProgress"]): AsyncGenerator<TaskBatch> {
    const { job, settings } = this;
    const [range = NO_TIME] = intersect([this.query.range], [task.range ?? this.query.range]);
    const query = task.range ? { ...this.query, range } : this.query;
    const files = await this.filesAt(task.files);
    const isListed =
      task.sets ?? job.pipeline?.partitionBy ?? this.listed?.key === task.files.join();
    const dictionaries = new Map(
      this.output.coded.map((column) => [column, new LabelCodes(task.codes?.get(column))]),
    );
    const { downsample } = settings;
    const scan: Scan = {
      query,
      settings,
      deviceSets: isListed
        ? [
            await this.deviceSetsOf(task.files).then((all) =>
              task.sets ? partOf(all, ...task.sets) : all,
            ),
          ]
        : listDeviceSets(fileGroups(files, job.merges, query), query),
      isRemote: isRemote(files),
      dictionaries,
      buckets: job.bucketRange && downsample ? new Buckets(job.bucketRange, downsample) : undefined,
    };

    const pacer = new Pacer({ signal: settings.signal, onProgress }, this.context);
    const batches = job.pipeline
      ? runPipeline(scan, job.pipeline, pacer, this.shared)
      : batchRows(openStreams(await withEarliestSets(scan, pacer)), query, settings, pacer);
    for await (const rows of batches) {
      const labels = [...dictionaries].map(
        ([column, codes]) => [column, codes.takeAdded()] as const,
      );
      yield { rows: rows.toData(), labels };
    }
    if (job.pipeline) pacer.report(0, 1);
  }

  private filesAt(positions: readonly number[]): Promise<TableFile[]> {
    return mapInParallel(positions, async (position) => this.fileAt(position), FILES_AT_ONCE);
  }

  private async list(positions: readonly number[]): Promise<DeviceSetList> {
    const { job, query } = this;
    const lists: DeviceSetList[] = [];
    const groups = fileGroups(await this.filesAt(positions), job.merges, query);
    for await (const sets of listDeviceSets(groups, query)) lists.push(sets);
    const partitionBy = job.pipeline?.partitionBy;
    if (lists.length === 1 && !partitionBy) return lists[0];
    const sets = lists.flatMap((list) => list.slice());
    return partitionBy ? inPartitions(sets, labelColumns(job.layout, partitionBy)) : sets;
  }
}

const NO_TIME: TimeRange = { start: MAX_TIME, end: MIN_TIME };
