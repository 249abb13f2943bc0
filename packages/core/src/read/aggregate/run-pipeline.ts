import { Arena } from "../../columns/compute/arena.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import { Rows, TIME } from "../../columns/rows.js";
import { loadRowKernels } from "../../tsfile/decode/row-kernels.js";
import type { Scan } from "../scan/plan-readers.js";
import { openStreams } from "../scan/streams.js";
import { isLabel } from "../table/layout.js";
import type { Pacer } from "../table/pacer.js";
import { PageScanner } from "./page-scanner.js";
import type { Pipeline } from "./pipeline.js";
import { SetReader } from "./set-reader.js";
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
  const reader = new SetReader(query, steps, scanner, pacer);
  let done = 0;
  try {
    for await (const all of scan.deviceSets) {
      for (let start = 0; start < all.length; start += SETS_AT_ONCE) {
        const sets = all.slice(start, start + SETS_AT_ONCE);
        for (const waiting of reader.read(sets)) {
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
