// The time range of each file of a table.

import { flatten } from "../../base/lists.js";
import {
  ALL_TIME,
  contains,
  overlaps,
  spanOf,
  type TimeRange,
  type TimeRanges,
} from "../../base/time/ranges.js";
import type { TsFile } from "../../tsfile/metadata/model.js";
import type { OpenTable } from "./open-table.js";
import { Pacer } from "./pacer.js";
import type { TableFile } from "./table-file.js";

const DEVICES_AT_ONCE = 1024;

/**
 * The files that may have rows at these times. A footer has no time range, so finding one takes the
 * whole index. That pays only for a file that is read again and again.
 */
export async function filesAt(table: OpenTable, times: TimeRanges): Promise<readonly TableFile[]> {
  const { files, layout, settings, openFiles } = table;
  if (files.length === 1 || times.some((range) => contains(range, ALL_TIME[0]))) return files;
  const pacer = new Pacer(settings, openFiles);
  for (const { file } of files) {
    const { cache } = file;
    if (!cache?.isReopened || cache.times.has(layout.table)) continue;
    cache.times.set(layout.table, await readTimes(file, layout.table, pacer));
  }
  return files.filter(({ file }) => {
    const known = file.cache?.times.get(layout.table) ?? ALL_TIME;
    return known.some((range) => overlaps(times, range));
  });
}

async function readTimes(
  file: TsFile,
  table: string | undefined,
  pacer: Pacer,
): Promise<TimeRanges> {
  const devices = await file.listDevices(table);
  let span: TimeRange | undefined;
  for (let start = 0; start < devices.length; start += DEVICES_AT_ONCE) {
    const series = flatten(await file.readSeries(devices.slice(start, start + DEVICES_AT_ONCE)));
    const spans = series.map(({ statistics }) => statistics).filter(({ count }) => count > 0);
    span = spanOf(span ? [span, ...spans] : spans);
    if (pacer.isDue) await pacer.pause(0, 0);
  }
  return span ? [span] : [];
}
