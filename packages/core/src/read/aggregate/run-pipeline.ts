import { flatten } from "../../base/lists.js";
import { ALL_TIME, contains, MAX_TIME, type TimeRange } from "../../base/time/ranges.js";
import { Arena } from "../../columns/compute/arena.js";
import { TRUE } from "../../columns/filter/condition.js";
import { allOf, columnsOf } from "../../columns/filter/simplify.js";
import { Rows, TIME } from "../../columns/rows.js";
import { loadRowKernels } from "../../tsfile/decode/row-kernels.js";
import { timeIn } from "../plan/plan-stream.js";
import type { Scan } from "../scan/plan-readers.js";
import { openStreams } from "../scan/streams.js";
import { type DeviceSet, readDeviceSets } from "../table/device-sets.js";
import { isLabel } from "../table/layout.js";
import type { Pacer } from "../table/pacer.js";
import type { StoredDevice } from "../table/table-file.js";
import { KnownPages } from "./known-pages.js";
import { PageScanner, waitFor, type Work } from "./page-scanner.js";
import type { Pipeline } from "./pipeline.js";
import { SeparateSeries } from "./separate-series.js";
import { PipelineContext } from "./sink.js";
import { Steps } from "./steps.js";
import type { SharedBound } from "./top-rows.js";
import { SLICE_ROWS } from "./window-step.js";

/** Metadata is read for this many device sets at a time. */
const SETS_AT_ONCE = 256;

/** The rows of a pipeline's result. `scan.query` must give the columns that the pipeline reads. */
export async function* runPipeline(
  scan: Scan,
  pipeline: Pipeline,
  pacer: Pacer,
  shared: SharedBound,
): AsyncGenerator<Rows> {
  const arena = await Arena.acquire();
  try {
    const steps = new Steps(
      new PipelineContext(arena, scan, pipeline),
      pipeline,
      scan.query,
      shared,
    );
    yield* scan.isRemote && !needsOnlyMetadata(steps, pipeline, scan)
      ? fromRowReaders(scan, steps, pacer)
      : fromPages(scan, steps, pacer);
  } finally {
    arena.release();
  }
}

/** Over a network, asking for each chunk's headers takes longer than fetching all the rows ahead. */
function needsOnlyMetadata(
  { isDirect, sink }: Steps,
  { result }: Pipeline,
  { query }: Scan,
): boolean {
  if (!isDirect || !sink.usesStatistics || result.kind !== "groups") return false;
  const isIndexed = (column: number): boolean =>
    column === TIME || isLabel(query.layout.columns[column]);
  const sums = result.columns.some(({ name }) => name === "sum");
  return result.keys.length === 0 && !sums && [...columnsOf(query.condition)].every(isIndexed);
}

async function* fromPages(scan: Scan, steps: Steps, pacer: Pacer): AsyncGenerator<Rows> {
  const { query } = scan;
  const { ready } = steps.context;
  const scanner = new PageScanner(scan, steps, await loadRowKernels());
  const separate = SeparateSeries.for(steps, scanner, query);
  const known = new KnownPages(query);
  const inRange = contains(query.range, ALL_TIME[0]) ? TRUE : timeIn(query.range);
  /** Where the set that has been started must go on, if it could not be finished without a plan. */
  let unfinished: { start: bigint | undefined } | undefined;

  /** Reads sets for as long as their pages are known, and returns the position of the next. */
  function readKnownSets(sets: readonly DeviceSet[], first: number): number {
    let next = first;
    unfinished = undefined;
    for (; next < sets.length && ready.length === 0; next++) {
      // Looking at the clock takes as long as a small device does.
      if (next % 16 === 15 && next > first && pacer.isDue) break;
      const set = sets[next];
      const spans = known.spansOf(set);
      steps.startDeviceSet(set);
      const filter = inRange === TRUE ? set.condition : allOf([inRange, set.condition]);
      const left = spans && scanner.readKnown(set.devices[0][0].owner.file, spans, filter);
      if (spans && !left) continue;
      unfinished = { start: left === spans?.[0] ? undefined : left?.time.start };
      break;
    }
    return next;
  }

  function* readSets(sets: readonly DeviceSet[]): Work {
    let stored: StoredDevice[][][] | undefined;
    for (let i = readKnownSets(sets, 0); i < sets.length; i = readKnownSets(sets, i)) {
      if (unfinished) {
        const { start } = unfinished;
        stored ??= yield* waitFor(readDeviceSets(sets));
        const devices = flatten(stored[i]);
        const rest: TimeRange | undefined =
          start === undefined ? undefined : { start, end: MAX_TIME };
        const condition = rest ? allOf([timeIn(rest), sets[i].condition]) : sets[i].condition;
        yield* separate?.read(devices, condition) ?? scanner.read(query, devices, condition);
        known.remember(sets[i++], devices);
      }
      yield;
    }
    yield;
  }

  let done = 0;
  try {
    for await (const all of scan.deviceSets) {
      for (let start = 0; start < all.length; start += SETS_AT_ONCE) {
        const sets = all.slice(start, start + SETS_AT_ONCE);
        for (const waiting of readSets(sets)) {
          if (waiting) await waiting;
          if (ready.length > 0) {
            scanner.bytes.checkUnchanged();
            yield* ready.splice(0);
          }
          if (pacer.isDue) await pacer.pause(0, done);
        }
        done += sets[0].fraction * sets.length;
      }
    }
    steps.finish();
  } finally {
    // A file that has changed is also the likelier cause of a page that cannot be decoded.
    scanner.bytes.checkUnchanged();
  }
  yield* ready;
}

async function* fromRowReaders(scan: Scan, steps: Steps, pacer: Pacer): AsyncGenerator<Rows> {
  const { ready } = steps.context;
  const rows = new Rows(scan.query.types, SLICE_ROWS);
  let done = 0;
  for await (const { streams, fraction } of openStreams(scan)) {
    // Taken out one by one, so that a finished stream's buffers can be freed.
    for (let stream = streams.shift(); stream; stream = streams.shift()) {
      steps.startDeviceSet(stream.set);
      for (let hasMore = true; hasMore;) {
        hasMore = await stream.reader.read(rows);
        steps.addRows(rows);
        yield* ready.splice(0);
        if (pacer.isDue) await pacer.pause(0, done);
      }
    }
    done += fraction;
  }
  steps.finish();
  yield* ready;
}
