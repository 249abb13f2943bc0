// What a planner wants to know of a scan before it runs. Only metadata is read.

import { flatten, spread, sum } from "../../base/lists.js";
import { overlaps, type TimeRanges } from "../../base/time/ranges.js";
import type { Predicate } from "../../columns/filter/predicate.js";
import type { Series } from "../../tsfile/metadata/model.js";
import { planStream } from "../plan/plan-stream.js";
import {
  type DeviceSet,
  fileGroups,
  inPartitions,
  labelOf,
  listDeviceSets,
  readDeviceSets,
  sampleOf,
} from "../table/device-sets.js";
import type { OpenTable } from "../table/open-table.js";
import { compareDevices } from "../table/table-file.js";
import { prepareScan } from "./prepare-scan.js";
import { timesOf } from "./split.js";
import { labelColumns } from "./task.js";

const SAMPLED_FILES = 8;
const SAMPLED_SETS = 128;

/** About how many rows a scan gives, if a filter on values lets all pass. Exact for a small table. */
export async function estimateRows(
  table: OpenTable,
  filter: Predicate | undefined,
): Promise<number> {
  const { query, job } = await prepareScan(
    { ...table, settings: { ...table.settings, downsample: undefined } },
    { filter },
  );
  const groups = fileGroups(table.files, table.merges, query);
  const sampled = spread(groups.length, SAMPLED_FILES).map((index) => groups[index]);
  let rows = 0;
  for await (const sets of listDeviceSets(sampled, query)) {
    const some = sampleOf(sets, SAMPLED_SETS / sampled.length);
    for (const [i, stored] of (await readDeviceSets(some)).entries()) {
      const plan = planStream(query, flatten(stored), some[i].condition, undefined);
      rows += ((plan?.rows ?? 0) * sets.length) / some.length;
    }
  }
  return Math.min(Math.ceil((rows * groups.length) / (sampled.length || 1)), job.settings.limit);
}

/**
 * The most rows that a partition by some labels can have. Undefined if one holds several devices,
 * or differs in one of the `constant` labels.
 */
export async function largestPartition(
  table: OpenTable,
  filter: Predicate | undefined,
  partitionBy: readonly string[],
  constant: readonly string[],
): Promise<number | undefined> {
  const { layout } = table;
  const runner = await prepareScan(table, { filter });
  const all = await runner.deviceSetsOf([...table.files.keys()]);
  const sets = inPartitions(all.slice(), labelColumns(layout, partitionBy));
  const labels = labelColumns(layout, constant);
  const agrees = (set: DeviceSet, i: number): boolean => {
    if (i === 0 || set.partition !== sets[i - 1].partition) return true;
    const isSameDevice = compareDevices(set.devices[0][0], sets[i - 1].devices[0][0]) === 0;
    return (
      isSameDevice && labels.every((label) => labelOf(label, set) === labelOf(label, sets[i - 1]))
    );
  };
  if (!sets.every(agrees)) return undefined;

  const rows = new Map<number | undefined, number>();
  for (let start = 0; start < sets.length; start += 1024) {
    const some = sets.slice(start, start + 1024);
    for (const [i, stored] of (await readDeviceSets(some)).entries()) {
      const times = timesOf(some[i], runner.query);
      const count = sum(flatten(stored).map(({ series }) => mostRows(series, times)));
      rows.set(some[i].partition, (rows.get(some[i].partition) ?? 0) + count);
    }
  }
  return [...rows.values()].reduce((most, count) => Math.max(most, count), 0);
}

function mostRows(all: readonly Series[], times: TimeRanges): number {
  let rows = 0;
  for (const { role, chunks } of all) {
    if (role === "value") continue;
    for (const { statistics } of chunks) if (overlaps(times, statistics)) rows += statistics.count;
  }
  return rows;
}
