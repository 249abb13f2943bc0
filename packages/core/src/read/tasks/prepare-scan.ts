import type { Schema } from "apache-arrow";
import { hasPipelines } from "#pipelines";
import { widthOf } from "../../base/types.js";
import type { Predicate } from "../../columns/filter/predicate.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import type { Pipeline, RowsResult } from "../aggregate/pipeline.js";
import type { Settings } from "../read-settings.js";
import { closedRange } from "../scan/data-range.js";
import { isLabel } from "../table/layout.js";
import type { OpenTable } from "../table/open-table.js";
import { Pacer } from "../table/pacer.js";
import { bindQuery } from "../table/query.js";
import { isRemote } from "../table/table-file.js";
import { canSplit } from "./plan-tasks.js";
import { type Job, plainSettings } from "./task.js";
import { TaskRunner } from "./task-runner.js";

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
  if (!hasPipelines()) return {};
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
