// Turns a table's device sets into readers whose rows, one reader after another, are the table.
import { flatten } from "../../base/lists.js";
import { mapAhead } from "../../base/parallel.js";
import { TRUE } from "../../columns/filter/condition.js";
import type { Dictionaries, LabelCodes } from "../../columns/label-codes.js";
import { mergeByTime, type TimedReader } from "../../columns/merge/merge-reader.js";
import type { Buckets } from "../plan/buckets.js";
import { planStream, type StreamPlan } from "../plan/plan-stream.js";
import { type DeviceSet, labelOf, readDeviceSets } from "../table/device-sets.js";
import type { LayoutColumn } from "../table/layout.js";
import type { TableQuery } from "../table/query.js";
import { compareDevices, type StoredDevice } from "../table/table-file.js";
import { prepareReading, type Scan } from "./plan-readers.js";
import { type Label, labelled } from "./row-steps.js";

/** Rows in the order of time. */
export interface Stream extends TimedReader {
  /** A guess at the number of rows. */
  readonly rows: number;
  readonly set: DeviceSet;
}

/** Devices are opened in groups, so that one read fetches the metadata of many. */
export interface StreamGroup {
  readonly streams: Stream[];
  /** How much of the scan they are, from 0 to 1. */
  readonly fraction: number;
}

/**
 * Metadata is read for this many devices at a time, so that memory does not grow with them. That of
 * small devices outweighs their data, and must be dropped while it is young and cheap to collect.
 * For large ones fetching ahead counts more, and over a network fewer trips.
 */
const WINDOW = { small: 24, large: 128, remote: 1024 };
const SMALL_DEVICE_BYTES = 32 * 1024;

/** Device sets whose metadata is read together, and the labels of each. */
interface Window {
  readonly sets: DeviceSet[];
  readonly labels: Label[][];
}

/** What a set's stream is made from. */
interface Planned {
  readonly set: DeviceSet;
  readonly labels: readonly Label[];
  readonly plans: readonly StreamPlan[];
}

export function openStreams(scan: Scan): AsyncGenerator<StreamGroup> {
  const ahead = scan.isRemote && !scan.query.stopsEarly ? 2 : 1;
  return mapAhead(windowsOf(scan), ahead, (window) => openWindow(scan, window));
}

async function* windowsOf(scan: Scan): AsyncGenerator<Window> {
  const { query, settings, dictionaries, isRemote } = scan;
  // A read that may end soon starts with one device.
  let ramp = query.stopsEarly ? 1 : Infinity;
  let window: Window = { sets: [], labels: [] };
  let entries = 0;
  for await (const list of scan.deviceSets) {
    const sets = list.slice();
    const largest = isRemote ? WINDOW.remote : localWindow(sets);
    // All of a file's labels are entered first, so that its batches share one dictionary.
    const labels = sets.map((set) => labelsOf(query, set, dictionaries));
    for (let i = 0; i < sets.length; i++) {
      window.sets.push(sets[i]);
      window.labels.push(labels[i]);
      for (const device of sets[i].devices) entries += device.length;
      if (settings.order === "time" || entries < Math.min(ramp, largest)) continue;
      yield window;
      window = { sets: [], labels: [] };
      entries = 0;
      ramp *= 4;
    }
  }
  if (window.sets.length > 0) yield window;
}

function localWindow(sets: readonly DeviceSet[]): number {
  const bytes = sets.at(0)?.devices[0][0].owner.file.dataEnd ?? 0;
  return bytes < SMALL_DEVICE_BYTES * sets.length ? WINDOW.small : WINDOW.large;
}

export function labelsOf(query: TableQuery, set: DeviceSet, dictionaries: Dictionaries): Label[] {
  const labels: Label[] = [];
  for (const column of query.labels) {
    const value = labelValue(query.layout.columns[column], set, dictionaries.get(column));
    if (value !== undefined) labels.push({ column, value });
  }
  return labels;
}

/** Text becomes its number in the dictionary. Undefined stands for a null. */
export function labelValue(
  column: LayoutColumn,
  set: DeviceSet,
  dictionary: LabelCodes | undefined,
): Label["value"] | undefined {
  const text = labelOf(column, set);
  if (text === null) return undefined;
  return dictionary?.codeOf(text) ?? (column.type === "INT64" ? BigInt(text) : Number(text));
}

export async function openWindow(scan: Scan, { sets, labels }: Window): Promise<StreamGroup> {
  const { query, settings, buckets } = scan;
  const stored = await readDeviceSets(sets);
  const planned: Planned[] = [];
  sets.forEach((set, i) => {
    const plans = planDeviceSet(query, stored[i], set.condition, buckets);
    if (plans.length > 0) planned.push({ set, labels: labels[i], plans });
  });
  const fraction = sets.reduce((sum, set) => sum + set.fraction, 0);
  if (planned.length === 0) return { streams: [], fraction };

  const byTime = settings.order === "time";
  if (byTime && query.layout.form !== "wide") {
    planned.sort((a, b) => compareDevices(a.set.devices[0][0], b.set.devices[0][0]));
  }
  const plans = planned.map((one) => one.plans);
  const readerOf = await prepareReading(
    byTime ? [plans.flat()] : plans,
    flatten(flatten(stored)),
    scan,
  );
  const streams = planned.map(({ plans: parts, labels, set }): Stream => {
    const { reader, span } = mergeByTime(parts.map(readerOf), "join");
    const rows = parts.reduce((most, part) => Math.max(most, part.rows), 0);
    return { reader: labelled(reader, labels), span, rows, set };
  });
  if (!byTime) return { streams, fraction };
  const rows = streams.reduce((sum, stream) => sum + stream.rows, 0);
  return { streams: [{ ...streams[0], ...mergeByTime(streams, "interleave"), rows }], fraction };
}

/** A wide table's devices are read, and downsampled, one by one unless a filter ties them. */
export function planDeviceSet(
  query: TableQuery,
  devices: readonly (readonly StoredDevice[])[],
  condition: DeviceSet["condition"],
  buckets: Buckets | undefined,
): StreamPlan[] {
  const parts = condition === TRUE ? devices : [devices.flat()];
  return parts
    .map((part) => planStream(query, part, condition, buckets))
    .filter((plan) => plan !== undefined);
}
