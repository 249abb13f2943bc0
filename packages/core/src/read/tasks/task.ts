// A read as plain data. The calling thread, a worker thread and a Spark executor all run these.

import type { TimeRange } from "../../base/time/ranges.js";
import type { DataType } from "../../base/types.js";
import type { RowsData } from "../../columns/rows.js";
import { columnsIn, expressionsOf, type Pipeline, resultTypes } from "../aggregate/pipeline.js";
import type { Settings } from "../read-settings.js";
import {
  type ColumnFinder,
  hasDictionary,
  type Layout,
  type LayoutColumn,
} from "../table/layout.js";
import { bindQuery, type TableQuery } from "../table/query.js";

/** What the tasks of one scan share. */
export interface Job {
  /** The source as the user gave it, for messages. */
  readonly name: string;
  readonly layout: Layout;
  readonly merges: boolean;
  readonly settings: PlainSettings;
  /** Without one, the rows are the result. */
  readonly pipeline: Pipeline | undefined;
  /** The position among the pipeline's results of each column, if they are in another order. */
  readonly positions?: readonly number[] | undefined;
  /** The times that a downsampled read divides into buckets. */
  readonly bucketRange: TimeRange | undefined;
}

/** Some of a job's rows. One after another, its tasks give each row once and in its usual order. */
export interface Task {
  /** Positions among the table's files. */
  readonly files: readonly number[];
  /** Positions among the device sets of these files, up to but not including the second. */
  readonly sets?: readonly [number, number] | undefined;
  readonly range?: TimeRange | undefined;
  /** By column, the label codes that the task starts with. Tasks may share one such object. */
  readonly codes?: GivenCodes | undefined;
}

export type GivenCodes = ReadonlyMap<number, ReadonlyMap<string, number>>;

/** The rows of a task, whose label codes go on from the given ones, in each task anew. */
export interface TaskBatch {
  readonly rows: RowsData;
  /** For each label column of text, the values that have got a code since the task's last batch. */
  readonly labels: readonly (readonly [column: number, added: readonly string[]])[];
}

/** The batches of one task after another, with undefined at the end of each task. */
export type TaskResults = AsyncGenerator<TaskBatch | undefined>;

/** The settings that can leave the thread. */
export type PlainSettings = Omit<Settings, keyof Hooks | "timeZone"> & {
  readonly timeZone: string;
};

export type Hooks = Pick<
  Settings,
  "signal" | "onProgress" | "warn" | "versions" | "pathGuard" | "rangeIn"
>;

export function plainSettings(settings: Settings): PlainSettings {
  const noHooks: Record<keyof Hooks, undefined> = {
    signal: undefined,
    onProgress: undefined,
    warn: undefined,
    versions: undefined,
    pathGuard: undefined,
    rangeIn: undefined,
  };
  return { ...settings, ...noHooks, timeZone: settings.timeZone.name };
}

/** The job's columns and filter, bound to its table. */
export function queryOf(job: Job, settings: Settings, columnOf: ColumnFinder): TableQuery {
  const table = { name: job.name, layout: job.layout, columnOf };
  if (!job.pipeline) return bindQuery(table, settings);
  return bindQuery(table, { ...settings, columns: columnsIn(expressionsOf(job.pipeline)) });
}

/** The columns of a job's batches. */
export interface Output {
  readonly types: readonly DataType[];
  /** The position in a batch of each of the result's columns. */
  readonly positions: readonly number[];
  /** The positions of those that hold label codes. */
  readonly coded: readonly number[];
}

export function outputOf({ pipeline, positions }: Job, query: TableQuery): Output {
  const { columns } = query.layout;
  if (!pipeline) {
    const coded = query.labels.filter((position) => hasDictionary(columns[position]));
    return { types: query.types, positions: query.output, coded };
  }
  const types = resultTypes(pipeline, query);
  const coded = labelColumns(query.layout, pipeline.labels).flatMap((label, position) =>
    hasDictionary(label) ? [position] : [],
  );
  return { types, positions: positions ?? [...types.keys()], coded };
}

export function labelColumns({ columns }: Layout, names: readonly string[]): LayoutColumn[] {
  return names.flatMap((name) => columns.find((column) => column.name === name) ?? []);
}
