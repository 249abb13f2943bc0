// Turns a table's subjects into readers whose rows, one reader after another, are the table.
import type { Dictionaries } from "../arrow/dictionary.js";
import type { Buckets } from "../downsample/buckets.js";
import { TRUE } from "../filter/condition.js";
import { mergeByTime, type TimedReader } from "../merge/merge-reader.js";
import type { Settings } from "../options/settings.js";
import { planStream, type StoredDevice, type StreamPlan } from "../plan/plan-stream.js";
import type { Query } from "../plan/query.js";
import { LOCAL_READ_COST } from "../source/input.js";
import { mapAhead } from "./map-ahead.js";
import type { OpenTable } from "./open-table.js";
import { prepareReading } from "./plan-readers.js";
import { type Label, labelled } from "./row-steps.js";
import { listSubjects, readSubjects, type Subject } from "./subjects.js";
import type { ListedDevice } from "./table-file.js";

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

export interface Scan {
  readonly table: OpenTable;
  readonly settings: Settings;
  readonly dictionaries: Dictionaries;
  readonly buckets: Buckets | undefined;
}

/**
 * Metadata is read for this many devices at a time, so that memory does not grow with them and it
 * is still young, and cheap to collect, when it is dropped. Over a network, fewer trips count more.
 */
const LOCAL_WINDOW = 128;
const REMOTE_WINDOW = 1024;

interface LabelledSubject extends Subject {
  readonly labels: readonly Label[];
}

export function openStreams(scan: Scan): AsyncGenerator<StreamSet> {
  const { query, files } = scan.table;
  const isRemote = files.some(({ file }) => file.input.readCost > LOCAL_READ_COST);
  const windows = windowsOf(scan, isRemote ? REMOTE_WINDOW : LOCAL_WINDOW);
  const ahead = isRemote && !query.stopsEarly ? 2 : 1;
  return mapAhead(windows, ahead, (subjects) => openWindow(scan, subjects));
}

async function* windowsOf(
  { table, settings, dictionaries }: Scan,
  largest: number,
): AsyncGenerator<LabelledSubject[]> {
  const byTime = settings.order === "time";
  let size = byTime ? Infinity : table.query.stopsEarly ? 1 : largest;
  let window: LabelledSubject[] = [];
  let entries = 0;
  for await (const subjects of listSubjects(table)) {
    // All of a file's labels are entered first, so that its batches share one dictionary.
    const labels = subjects.map((subject) => labelsOf(table.query, subject, dictionaries));
    for (const [i, subject] of subjects.entries()) {
      window.push({ ...subject, labels: labels[i] });
      for (const device of subject.devices) entries += device.length;
      if (entries < size) continue;
      yield window;
      window = [];
      entries = 0;
      size = Math.min(4 * size, largest);
    }
  }
  if (byTime && table.query.layout.form !== "wide") {
    window.sort((a, b) => table.compare(a.devices[0][0], b.devices[0][0]));
  }
  if (window.length > 0) yield window;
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

async function openWindow(scan: Scan, subjects: readonly LabelledSubject[]): Promise<StreamSet> {
  const { table, settings, buckets } = scan;
  const stored = await readSubjects(subjects);
  const planned = subjects
    .map(({ devices, condition, labels }) => {
      const all = devices.map((entries) => entries.flatMap((entry) => stored.get(entry) ?? []));
      return {
        labels,
        device: devices[0][0],
        plans: planSubject(table.query, all, condition, buckets),
      };
    })
    .filter(({ plans }) => plans.length > 0);
  const share = subjects.reduce((sum, subject) => sum + subject.share, 0);
  if (planned.length === 0) return { streams: [], share };

  const byTime = settings.order === "time";
  const plans = planned.map((subject) => subject.plans);
  const readerOf = await prepareReading(byTime ? [plans.flat()] : plans, stored.values(), scan);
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
  return parts.flatMap((part) => planStream(query, part, condition, buckets) ?? []);
}
