// Divides a table into device sets. Their rows follow each other, each set's in the order of time.

import { flatten, groupBy, spread } from "../../base/lists.js";
import { FILES_AT_ONCE, mapAhead, mapByFile, mapInParallel } from "../../base/parallel.js";
import { type Condition, FALSE } from "../../columns/filter/condition.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import type { TagHint } from "../../tsfile/metadata/model.js";
import { isLabel, labelText, type LayoutColumn } from "./layout.js";
import { type TableQuery, tagHintOf, withLabels } from "./query.js";
import {
  compareDevices,
  type ListedDevice,
  type StoredDevice,
  type TableFile,
} from "./table-file.js";

/** One device; in the wide form, all of them. It lies in one file, unless files are merged. */
export interface DeviceSet {
  /** For each device, its entries in the files that have it, the newest last. */
  readonly devices: readonly (readonly ListedDevice[])[];
  /** What is left of the filter once the labels are put in. */
  readonly condition: Condition;
  /** How much of the whole scan it is, from 0 to 1, for progress. */
  readonly fraction: number;
  /** Sets with the same number must pass through one task together. */
  readonly partition?: number | undefined;
}

/** An array will do. Other lists make their sets only when asked, since there may be very many. */
export interface DeviceSetList {
  readonly length: number;
  slice(start?: number, end?: number): DeviceSet[];
}

/** The device sets of one file, or of one group of merged files, at a time. */
export function listDeviceSets(
  groups: readonly (readonly TableFile[])[],
  query: TableQuery,
): AsyncGenerator<DeviceSetList> {
  const hint = tagHintOf(query);
  return mapAhead(groups, query.stopsEarly ? 1 : FILES_AT_ONCE, (files) =>
    deviceSetsOf(files, query, hint, 1 / groups.length),
  );
}

/**
 * The files that are read together, without those whose `key=value` folders fail the filter. Files
 * are merged only within such a folder, so that leaving one out changes no row of another.
 */
export function fileGroups(
  files: readonly TableFile[],
  merges: boolean,
  { layout, condition }: TableQuery,
): TableFile[][] {
  const wanted = files.filter(({ data }) => withLabels(layout, condition, data) !== FALSE);
  if (!merges) return wanted.map((file) => [file]);
  const byFolder = groupBy(wanted, ({ data }) => JSON.stringify(data.partitionValues));
  return [...byFolder.values()].map((group) =>
    group.sort((a, b) => a.data.precedence - b.data.precedence),
  );
}

async function deviceSetsOf(
  files: readonly TableFile[],
  { layout, condition: whole }: TableQuery,
  hint: TagHint | undefined,
  fraction: number,
): Promise<DeviceSetList> {
  const { data } = files[0];
  const condition = withLabels(layout, whole, data);
  const readsLabels = [...columnsOf(condition)].some((column) => isLabel(layout.columns[column]));
  const conditionOf = ({ device }: ListedDevice): Condition =>
    readsLabels ? withLabels(layout, condition, data, device) : condition;

  const sorted = files.length === 1 && !readsLabels ? await files[0].sortedDevices?.() : undefined;
  if (sorted) {
    const [owner] = files;
    const each = fraction / sorted.length;
    return {
      length: sorted.length,
      slice: (start, end) =>
        sorted.slice(start, end).map((device) => {
          return { devices: [[{ owner, stored: device, device }]], condition, fraction: each };
        }),
    };
  }

  const lists =
    files.length === 1
      ? [await files[0].listDevices(hint)]
      : await mapInParallel(files, (file) => file.listDevices(hint), FILES_AT_ONCE);
  const listed = flatten(lists).filter((one) => !readsLabels || conditionOf(one) !== FALSE);

  const devices: ListedDevice[][] = [];
  listed.sort(compareDevices).forEach((one, i) => {
    const isSame =
      i > 0 && one.owner !== listed[i - 1].owner && compareDevices(listed[i - 1], one) === 0;
    if (isSame) devices[devices.length - 1].push(one);
    else devices.push([one]);
  });
  if (layout.form === "wide") return devices.length === 0 ? [] : [{ devices, condition, fraction }];
  return devices.map((entries) => ({
    devices: [entries],
    condition: conditionOf(entries[0]),
    fraction: fraction / devices.length,
  }));
}

/** A device set's value in a label column. */
export function labelOf({ label }: LayoutColumn, { devices }: DeviceSet): string | null {
  const { device, owner } = devices[0][0];
  return label ? labelText(label, device, owner.data) : null;
}

/** Puts the sets that agree in some labels side by side, and numbers these partitions. */
export function inPartitions(
  sets: Iterable<DeviceSet>,
  labels: readonly LayoutColumn[],
): DeviceSet[] {
  const keyOf = (set: DeviceSet): string | null =>
    labels.length === 1
      ? labelOf(labels[0], set)
      : JSON.stringify(labels.map((label) => labelOf(label, set)));
  return [...groupBy(sets, keyOf).values()].flatMap((group, partition) =>
    group.map((set) => ({ ...set, partition })),
  );
}

/**
 * Reads the series metadata of the sets' devices, in one go for each file. The result has the
 * nesting of each set's `devices`.
 */
export async function readDeviceSets(sets: readonly DeviceSet[]): Promise<StoredDevice[][][]> {
  const listed = flatten(flatten(sets.map(({ devices }) => devices)));
  const stored = await mapByFile(
    listed,
    ({ owner }) => owner,
    (owner, devices) => owner.readDevices(devices),
  );
  let next = 0;
  return sets.map(({ devices }) => devices.map((entries) => entries.map(() => stored[next++])));
}

/** A part of a list, which makes no set yet. The sets' fractions are of that part. */
export function partOf(list: DeviceSetList, first: number, last: number): DeviceSetList {
  const length = last - first;
  const slice = (start = 0, end = length): DeviceSet[] =>
    list
      .slice(first + start, first + Math.min(end, length))
      .map(({ devices, condition, partition }) => {
        return { devices, condition, fraction: 1 / length, partition };
      });
  return { length, slice };
}

/** Up to `count` sets, evenly spread over a list. */
export function sampleOf(list: DeviceSetList, count: number): DeviceSet[] {
  if (list.length <= count) return list.slice();
  return spread(list.length, count).map((index) => list.slice(index, index + 1)[0]);
}
