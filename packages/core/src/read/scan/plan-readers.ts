// From plans to readers: what to fetch ahead, and the steps that each plan's rows go through.
import { TRUE } from "../../columns/filter/condition.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import type { Dictionaries } from "../../columns/label-codes.js";
import { mergeByTime, type TimedReader } from "../../columns/merge/merge-reader.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { loadRowKernels } from "../../tsfile/decode/row-kernels.js";
import type { TsFile } from "../../tsfile/metadata/model.js";
import { downsampled } from "../downsample/reduce.js";
import type { Buckets } from "../plan/buckets.js";
import { estimateSizes, planReads } from "../plan/chunk-reads.js";
import type { Run, StreamPlan } from "../plan/plan-stream.js";
import type { Settings } from "../read-settings.js";
import type { DeviceSetList } from "../table/device-sets.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice } from "../table/table-file.js";
import { Prefetcher } from "./prefetcher.js";
import { filtered } from "./row-steps.js";
import { RunReader } from "./run-reader.js";

/** What a task reads, and with which options. */
export interface Scan {
  readonly query: TableQuery;
  readonly settings: Settings;
  readonly deviceSets: Iterable<DeviceSetList> | AsyncIterable<DeviceSetList>;
  readonly isRemote: boolean;
  readonly dictionaries: Dictionaries;
  readonly buckets: Buckets | undefined;
}

/** How much to hold of one chunk: less where many are open side by side, down to a few pages. */
const LARGEST_WINDOW = 4 * 1024 * 1024;
const SMALLEST_WINDOW = 128 * 1024;
const ALL_WINDOWS = 128 * 1024 * 1024;

/**
 * Starts fetching for plans that will be read list by list, those of one list side by side.
 * Returns the function that makes a plan's reader.
 */
export async function prepareReading(
  lists: readonly (readonly StreamPlan[])[],
  devices: Iterable<StoredDevice>,
  { query, settings, buckets }: Scan,
): Promise<(plan: StreamPlan) => TimedReader> {
  const runs = lists.map((plans) =>
    plans.length === 1 ? plans[0].runs : plans.flatMap((plan) => plan.runs),
  );
  const windowBytes = windowFor(runs);
  const areNeighbours = !settings.devices && query.condition === TRUE;
  estimateSizes(devices, areNeighbours);
  const prefetcher = new Prefetcher(planReads(runs, windowBytes), query.stopsEarly);
  prefetcher.start();

  const kernels = await loadRowKernels();
  const { limits, warn } = settings;
  const contextOf = (file: TsFile): DecodeContext => ({
    file,
    limits,
    kernels,
    windowBytes,
    fetchHead: (chunk) => prefetcher.take(chunk, file.input),
    warn,
  });

  // Every series has a say in which rows a downsampled table has.
  const isKept = (column: number): boolean => buckets !== undefined || query.isOutput.has(column);
  return ({ runs: ofPlan, condition, span }) => {
    const tested = columnsOf(condition);
    const isUsed = (column: number): boolean => isKept(column) || tested.has(column);
    const readers = ofPlan.map((run) => ({
      reader: filtered(new RunReader(contextOf(run.file), run), run.exists, isUsed),
      span: run.span,
    }));
    const reader = filtered(mergeByTime(readers, "join").reader, condition, isKept);
    return {
      reader: buckets ? downsampled(reader, buckets, query.isOutput, kernels) : reader,
      span,
    };
  };
}

function windowFor(lists: readonly (readonly Run[])[]): number {
  let mostOpen = 1;
  for (const runs of lists) {
    const open = runs.reduce((sum, { groups }) => sum + 1 + groups[0].values.length, 0);
    mostOpen = Math.max(mostOpen, open);
  }
  return Math.max(SMALLEST_WINDOW, Math.min(LARGEST_WINDOW, Math.floor(ALL_WINDOWS / mostOpen)));
}
