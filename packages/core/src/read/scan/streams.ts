// Turns a table's subjects into readers whose rows, one reader after another, are the table.
import { flatten } from "../../base/lists.js";
import { mapAhead } from "../../base/parallel.js";
import type { Dictionaries } from "../../columns/arrow/dictionary.js";
import { TRUE } from "../../columns/filter/condition.js";
import { mergeByTime, type TimedReader } from "../../columns/merge/merge-reader.js";
import { LOCAL_READ_COST } from "../../storage/input.js";
import type { Buckets } from "../plan/buckets.js";
import { planStream, type StoredDevice, type StreamPlan } from "../plan/plan-stream.js";
import { listSubjects, readSubjects, type Subject } from "../table/device-sets.js";
import type { Query } from "../table/query.js";
import type { ListedDevice } from "../table/table-file.js";
import { prepareReading, type Scan } from "./plan-readers.js";
import { type Label, labelled } from "./row-steps.js";

/** Rows in the order of time. */
export interface Stream extends TimedReader {
  /** A guess at the number of rows. */
  readonly rows: number;
  /** The first device that it reads. */
  readonly device: ListedDevice;
}

/** Streams whose metadata was read together, and the share of the scan that they make up. */
export interface StreamSet {
  readonly streams: Stream[];
  readonly share: number;
}

/**
 * Metadata is read for this many devices at a time, so that memory does not grow with them. That of
 * small devices outweighs their data, and must be dropped while it is young and cheap to collect.
 * For large ones fetching ahead counts more, and over a network fewer trips.
 */
const WINDOW = { small: 24, large: 128, remote: 1024 };
const SMALL_DEVICE_BYTES = 32 * 1024;

/** Subjects whose metadata is read together, and the labels of each. */
interface Window {
  readonly subjects: Subject[];
  readonly labels: Label[][];
}

/** What a subject's stream is made from. */
interface Planned {
  readonly device: ListedDevice;
  readonly labels: readonly Label[];
  readonly plans: readonly StreamPlan[];
}

export function openStreams(scan: Scan): AsyncGenerator<StreamSet> {
  const { query, files } = scan.table;
  const isRemote = files.some(({ file }) => file.input.readCost > LOCAL_READ_COST);
  const ahead = isRemote && !query.stopsEarly ? 2 : 1;
  return mapAhead(windowsOf(scan, isRemote), ahead, (window) => openWindow(scan, window));
}

async function* windowsOf(
  { table, settings, dictionaries }: Scan,
  isRemote: boolean,
): AsyncGenerator<Window> {
  // A read that may end soon starts with one device.
  let ramp = table.query.stopsEarly ? 1 : Infinity;
  let window: Window = { subjects: [], labels: [] };
  let entries = 0;
  for await (const subjects of listSubjects(table)) {
    const largest = isRemote ? WINDOW.remote : localWindow(subjects);
    // All of a file's labels are entered first, so that its batches share one dictionary.
    const labels = subjects.map((subject) => labelsOf(table.query, subject, dictionaries));
    for (let i = 0; i < subjects.length; i++) {
      window.subjects.push(subjects[i]);
      window.labels.push(labels[i]);
      for (const device of subjects[i].devices) entries += device.length;
      if (settings.order === "time" || entries < Math.min(ramp, largest)) continue;
      yield window;
      window = { subjects: [], labels: [] };
      entries = 0;
      ramp *= 4;
    }
  }
  if (window.subjects.length > 0) yield window;
}

function localWindow(subjects: readonly Subject[]): number {
  const bytes = subjects.at(0)?.devices[0][0].owner.file.dataEnd ?? 0;
  return bytes < SMALL_DEVICE_BYTES * subjects.length ? WINDOW.small : WINDOW.large;
}

function labelsOf(query: Query, { devices }: Subject, dictionaries: Dictionaries): Label[] {
  const [[{ device, owner }]] = devices;
  const labels: Label[] = [];
  for (const column of query.labels) {
    const { labelOf, partition, type } = query.layout.columns[column];
    const text =
      partition === undefined ? labelOf?.(device) : owner.data.partitionValues[partition];
    if (typeof text !== "string") continue;
    const code = dictionaries.get(column)?.codeOf(text);
    labels.push({ column, value: code ?? (type === "INT64" ? BigInt(text) : Number(text)) });
  }
  return labels;
}

async function openWindow(scan: Scan, { subjects, labels }: Window): Promise<StreamSet> {
  const { table, settings, buckets } = scan;
  const stored = await readSubjects(subjects);
  const planned: Planned[] = [];
  subjects.forEach(({ devices, condition }, i) => {
    const plans = planSubject(table.query, stored[i], condition, buckets);
    if (plans.length > 0) planned.push({ device: devices[0][0], labels: labels[i], plans });
  });
  const share = subjects.reduce((sum, subject) => sum + subject.share, 0);
  if (planned.length === 0) return { streams: [], share };

  const byTime = settings.order === "time";
  if (byTime && table.query.layout.form !== "wide") {
    planned.sort((a, b) => table.compare(a.device, b.device));
  }
  const plans = planned.map((subject) => subject.plans);
  const readerOf = await prepareReading(
    byTime ? [plans.flat()] : plans,
    flatten(flatten(stored)),
    scan,
  );
  const streams = planned.map(({ plans: parts, labels, device }): Stream => {
    const { reader, span } = mergeByTime(parts.map(readerOf), "join");
    const rows = parts.reduce((most, part) => Math.max(most, part.rows), 0);
    return { reader: labelled(reader, labels), span, rows, device };
  });
  if (!byTime) return { streams, share };
  const rows = streams.reduce((sum, stream) => sum + stream.rows, 0);
  return { streams: [{ ...streams[0], ...mergeByTime(streams, "interleave"), rows }], share };
}

/** A wide table's devices are read, and downsampled, one by one unless a filter ties them. */
function planSubject(
  query: Query,
  devices: readonly (readonly StoredDevice[])[],
  condition: Subject["condition"],
  buckets: Buckets | undefined,
): StreamPlan[] {
  const parts = condition === TRUE ? devices : [devices.flat()];
  return parts
    .map((part) => planStream(query, part, condition, buckets))
    .filter((plan) => plan !== undefined);
}
