import type { FileFormat } from "./encode/chunk-group.js";
import { chooseShape } from "./intake/choose-shape.js";
import { fillRuns, type Intake } from "./intake/fill.js";
import { checkGuessedTags, warnOfLosses, warnOfRounding } from "./intake/losses.js";
import { piecesOf, type WriteData } from "./intake/pieces.js";
import { type Run, Runs } from "./intake/runs.js";
import type { Shape } from "./intake/shape.js";
import type { WriteOptions, WriteSummary } from "./options/write-options.js";
import { resolveWriteOptions, type WriteSettings } from "./options/write-settings.js";
import { scanTsFile } from "./read.js";
import type { ByteSource } from "./source/byte-source.js";
import { openDestination } from "./target/open.js";
import type { Destination, Target } from "./target/target.js";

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
    const { run, summary, intake, hasGuessedTags } = await draft(
      data,
      destination,
      settings,
      opened,
    );
    if (hasGuessedTags) checkGuessedTags(summary, run.rows);
    warnOfLosses(summary, intake, settings);
    settings.onProgress?.({ rows: summary.rows, bytesWritten: summary.byteLength });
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
  readonly hasGuessedTags: boolean;
}

async function draft(
  data: WriteData,
  destination: Destination,
  settings: WriteSettings,
  opened: Runs[],
): Promise<Drafted> {
  const pieces = piecesOf(data, settings.bufferBytes / 16);
  try {
    const { shape, hasGuessedTags, taken } = await chooseShape(
      pieces,
      destination.fileName,
      settings,
    );
    const { fields } = taken[0].schema;
    warnOfRounding(shape, settings);
    const runs = new Runs(destination, formatOf(shape, settings));
    opened.push(runs);
    const intake = await fillRuns(runs, shape, taken, pieces, settings);

    let run = await runs.end();
    if (Array.isArray(run)) {
      const again = rewriting(shape, settings, intake.rows, runs.bytesWritten);
      ({ run } = await draft(merge(run, shape, settings), destination, again, opened));
    }
    const summary = {
      form: shape.form,
      table: shape.table?.name,
      time: fields[shape.time].name,
      tags: shape.labels.map((index) => fields[index].name),
      rows: intake.rows,
      devices: run.file.deviceCount,
      points: run.file.points,
      replaced: intake.points - run.file.points,
      byteLength: run.file.byteLength,
    };
    return { run, summary, intake, hasGuessedTags };
  } finally {
    await pieces.return(undefined);
  }
}

function formatOf({ table }: Shape, settings: WriteSettings): FileFormat {
  const { version, encodings, compression, aligned = table !== undefined } = settings;
  return { version, table, aligned, encodings, compression };
}

/** The rows of the runs in order, where the value of a later run wins. */
function merge(runs: ByteSource[], shape: Shape, { signal }: WriteSettings): WriteData {
  const limits = { wideColumns: Infinity, pageBytes: Infinity };
  return scanTsFile(runs, { ...shape.rereading, merge: true, limits, signal });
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
    time: "time",
    device: undefined,
    onProgress: ({ bytesWritten }) => {
      settings.onProgress?.({ rows, bytesWritten: bytesBefore + bytesWritten });
    },
  };
}
