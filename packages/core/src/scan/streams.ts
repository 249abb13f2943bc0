// Turns a table's devices into readers whose rows, one reader after another, are the table.
import type { Dictionaries } from "../arrow/dictionary.js";
import type { RowReader } from "../columns/rows.js";
import type { DecodeContext } from "../decode/context.js";
import { loadRowKernels } from "../decode/row-kernels.js";
import { RunReader } from "../decode/run-reader.js";
import { TRUE } from "../filter/condition.js";
import { columnsOf } from "../filter/simplify.js";
import type { TimeRange } from "../format/types.js";
import { mergeByTime } from "../merge/merge-reader.js";
import type { Device } from "../metadata/model.js";
import type { Settings } from "../options/settings.js";
import { estimateSizes, planReads } from "../plan/chunk-reads.js";
import { planStream, type StoredDevice, type StreamPlan } from "../plan/plan-stream.js";
import { conditionFor, type Query } from "../plan/query.js";
import { spanOf } from "../plan/time-ranges.js";
import type { OpenTable } from "./open-table.js";
import { Prefetcher } from "./prefetcher.js";
import { filtered, type Label, labelled } from "./row-steps.js";

/** Rows in the order of time. */
export interface Stream {
  readonly reader: RowReader;
  readonly span: TimeRange;
  readonly rows: number;
}

/** Streams whose metadata was read together, and the share of the scan that they make up. */
export interface StreamSet {
  readonly streams: Stream[];
  readonly share: number;
}

/**
 * Metadata is read for this many devices at a time, so that memory does not grow with them and it
 * is still young, and cheap to collect, when it is dropped.
 */
const DEVICES_AT_ONCE = 128;

/** The most to hold of one chunk, and of all the chunks that a merge keeps open. */
const CHUNK_WINDOW = 4 * 1024 * 1024;
const ALL_WINDOWS = 128 * 1024 * 1024;

export async function* openStreams(
  table: OpenTable,
  dictionaries: Dictionaries,
  settings: Settings,
): AsyncGenerator<StreamSet> {
  const { query } = table;
  const devices = await table.listDevices();
  const labels = new Map(devices.map((device) => [device, labelsOf(query, device, dictionaries)]));
  const isOneStream = query.layout.form === "wide" || settings.order === "time";

  let count = isOneStream ? devices.length : query.stopsEarly ? 1 : DEVICES_AT_ONCE;
  for (let start = 0; start < devices.length;) {
    const stored = await table.readDevices(devices.slice(start, start + count));
    const plans = planDevices(query, stored, labels);
    const streams = plans.length === 0 ? [] : await readersOf(plans, stored, query, settings);
    yield { streams, share: stored.length / devices.length };
    start += count;
    count = Math.min(4 * count, DEVICES_AT_ONCE);
  }
}

function labelsOf(query: Query, device: Device, dictionaries: Dictionaries): Label[] {
  const labels: Label[] = [];
  for (const [column, dictionary] of dictionaries) {
    const text = query.layout.columns[column].labelOf?.(device) ?? null;
    if (text !== null) labels.push({ column, code: dictionary.codeOf(text) });
  }
  return labels;
}

interface LabelledPlan {
  readonly plan: StreamPlan;
  readonly labels: readonly Label[];
}

function planDevices(
  query: Query,
  devices: readonly StoredDevice[],
  labels: ReadonlyMap<Device, readonly Label[]>,
): LabelledPlan[] {
  if (query.layout.form === "wide") {
    const plan = planStream(query, devices, query.condition);
    return plan ? [{ plan, labels: [] }] : [];
  }
  return devices.flatMap((stored) => {
    const plan = planStream(query, [stored], conditionFor(query, stored.device));
    return plan ? [{ plan, labels: labels.get(stored.device) ?? [] }] : [];
  });
}

async function readersOf(
  plans: readonly LabelledPlan[],
  devices: readonly StoredDevice[],
  query: Query,
  settings: Settings,
): Promise<Stream[]> {
  const byTime = settings.order === "time";
  const runs = plans.map(({ plan }) => plan.runs);
  const sideBySide = byTime ? [runs.flat()] : runs;
  const openChunks = sideBySide.reduce(
    (most, all) =>
      Math.max(
        most,
        all.reduce((sum, run) => sum + 1 + run.groups[0].values.length, 0),
      ),
    1,
  );

  const { file } = devices[0];
  const sizes = {
    probe: file.input.readCost,
    window: Math.min(CHUNK_WINDOW, ALL_WINDOWS / openChunks),
  };
  const areNeighbours = !settings.devices && query.condition === TRUE;
  const reads = planReads(sideBySide, estimateSizes(devices, areNeighbours), sizes);
  const prefetcher = new Prefetcher(file.input, reads, query.stopsEarly);
  prefetcher.start();
  const context: DecodeContext = {
    file,
    limits: settings.limits,
    kernels: await loadRowKernels(),
    windowBytes: Math.floor(sizes.window),
    fetchHead: (chunk) => prefetcher.take(chunk),
    warn: settings.warn,
  };

  const streams = plans.map(({ plan, labels }) => ({
    reader: labelled(readerOf(plan, query, context), labels),
    span: plan.span,
    rows: plan.rows,
  }));
  return byTime ? [interleave(streams)] : streams;
}

function readerOf(
  { runs, condition }: StreamPlan,
  query: Query,
  context: DecodeContext,
): RowReader {
  const isOutput = (column: number): boolean => query.isOutput.has(column);
  const tested = columnsOf(condition);
  const readers = runs.map((run) =>
    filtered(
      new RunReader(context, run),
      run.exists,
      (column) => isOutput(column) || tested.has(column),
    ),
  );
  return filtered(mergeByTime(readers, "join"), condition, isOutput);
}

function interleave(streams: readonly Stream[]): Stream {
  return {
    reader: mergeByTime(
      streams.map(({ reader }) => reader),
      "interleave",
    ),
    span: spanOf(streams.map(({ span }) => span)) ?? streams[0].span,
    rows: streams.reduce((sum, { rows }) => sum + rows, 0),
  };
}
