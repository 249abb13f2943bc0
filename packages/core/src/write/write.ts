import type { RecordBatch } from "apache-arrow";
import { slicesOf, type WriteData } from "../columns/arrow/from-batches.js";
import { scanTsFile } from "../read/read.js";
import type { ByteSource } from "../storage/byte-source.js";
import { openDestination } from "../storage/schemes.js";
import type { Destination, Target } from "../storage/target.js";
import type { FileFormat } from "../tsfile/encode/chunk-group.js";
import { chooseShape } from "./choose-shape.js";
import { fillRuns, type Intake } from "./fill.js";
import { checkMerging, type Merging, warnOfLosses, warnOfRounding } from "./losses.js";
import { type Run, Runs } from "./runs.js";
import { namesOf, type Shape } from "./shape.js";
import type { WriteOptions, WriteSummary } from "./write-options.js";
import { resolveWriteOptions, type WriteSettings } from "./write-settings.js";

const NO_LIMITS = { wideColumns: Infinity, pageBytes: Infinity };

/** `Uint8Array<ArrayBuffer>`, which a Blob needs, spelt so that TypeScript before 5.7 knows it. */
type OwnBytes = ReturnType<Uint8Array["slice"]>;

/** Writes an Arrow table, or a stream of batches, as one TsFile. It appears only when complete. */
export function writeTsFile(
  data: WriteData,
  target: Target,
  options?: WriteOptions,
): Promise<WriteSummary>;
/** Without a target, the summary holds the file's bytes. */
export function writeTsFile(
  data: WriteData,
  target: null,
  options?: WriteOptions,
): Promise<WriteSummary & { readonly bytes: OwnBytes }>;
export async function writeTsFile(
  data: WriteData,
  target: Target | null,
  options?: WriteOptions,
): Promise<WriteSummary> {
  const settings = resolveWriteOptions(options);
  return writeToDestination(data, await openDestination(target, options), settings);
}

export async function writeToDestination(
  data: WriteData,
  destination: Destination,
  settings: WriteSettings,
): Promise<WriteSummary> {
  const opened: Runs[] = [];
  try {
    const { run, summary, intake, merging } = await draft(data, destination, settings, opened);
    checkMerging(summary, merging);
    warnOfLosses(summary, intake, settings);
    settings.onProgress?.({ rows: intake.rows, bytesWritten: summary.byteLength });
    const bytes = await run.draft.commit();
    return { ...summary, ...(bytes && { bytes }) };
  } finally {
    for (const runs of opened) await runs.discard();
  }
}

/** A complete file that has not been given its name. */
interface Drafted {
  readonly run: Run;
  readonly summary: WriteSummary;
  readonly intake: Intake;
  readonly merging: Merging;
}

async function draft(
  data: WriteData,
  destination: Destination,
  settings: WriteSettings,
  opened: Runs[],
): Promise<Drafted> {
  const slices = slicesOf(data, settings.bufferBytes / 16);
  try {
    const { shape, tagOrigin, taken } = await chooseShape(slices, destination.fileName, settings);
    const names = namesOf(taken[0].schema);
    warnOfRounding(shape, settings);
    const runs = new Runs(destination, formatOf(shape, settings));
    opened.push(runs);
    const intake = await fillRuns(runs, shape, taken, slices, settings);

    let run = await runs.end();
    let { rows } = runs;
    const { clashes } = intake;
    if (Array.isArray(run)) {
      const sources = run;
      const again = rewriting(shape, settings, intake.rows, runs.bytesWritten);
      const merged = await draft(merge(sources, shape, settings), destination, again, opened);
      ({ run } = merged);
      ({ rows } = merged.summary);
      if (rows < runs.rows && clashes.fields.length > 0) {
        await clashes.compareRuns(interleave(sources, shape, settings), shape);
      }
    }
    const summary = {
      form: shape.form,
      table: shape.table?.name,
      time: names[shape.time],
      tags: shape.labels.map((index) => names[index]),
      rows,
      devices: run.file.deviceCount,
      points: run.file.points,
      replaced: intake.points - run.file.points,
      byteLength: run.file.byteLength,
    };
    const merging = { givenRows: intake.rows, tagOrigin, clashes, names };
    return { run, summary, intake, merging };
  } finally {
    await slices.return(undefined);
  }
}

function formatOf({ table }: Shape, settings: WriteSettings): FileFormat {
  const { version, encodings, compression, aligned = table !== undefined } = settings;
  return { version, table, aligned, encodings, compression };
}

/** The rows of the runs in order, where the value of a later run wins. */
function merge(runs: ByteSource[], shape: Shape, { signal }: WriteSettings): WriteData {
  return scanTsFile(runs, { ...shape.rereading, merge: true, limits: NO_LIMITS, signal });
}

/** The rows of the runs by time, none of them merged. */
function interleave(
  runs: ByteSource[],
  { rereading }: Shape,
  { signal }: WriteSettings,
): AsyncIterable<RecordBatch> {
  return scanTsFile(runs, { ...rereading, merge: false, order: "time", limits: NO_LIMITS, signal });
}

/** The settings for merged runs, whose columns have the names that the reader gives them. */
function rewriting(
  { form, table }: Shape,
  settings: WriteSettings,
  rows: number,
  bytesBefore: number,
): WriteSettings {
  return {
    ...settings,
    form,
    table: table?.name,
    tags: table?.columns.filter(({ category }) => category === "TAG").map(({ name }) => name),
    tagOrigin: "user",
    time: "time",
    device: undefined,
    onProgress: ({ bytesWritten }) => {
      settings.onProgress?.({ rows, bytesWritten: bytesBefore + bytesWritten });
    },
  };
}
