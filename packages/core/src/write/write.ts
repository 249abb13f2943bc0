// A write maps columns to devices and fields (mapping/), sorts the rows (sort/), encodes them
// (output/), and gives the file its name only if no rows were lost by accident (losses.ts).
import type { RecordBatch } from "apache-arrow";
import { slicesOf, type WriteData } from "../columns/arrow/from-batches.js";
import { scanTsFile } from "../read/read.js";
import type { ByteSource } from "../storage/byte-source.js";
import { openDestination } from "../storage/schemes.js";
import type { Destination, Target } from "../storage/target.js";
import type { FileFormat } from "../tsfile/encode/chunk-group.js";
import { checkMerging, type Merging, warnOfLosses, warnOfRounding } from "./losses.js";
import { chooseMapping } from "./mapping/choose-mapping.js";
import { type ColumnMapping, namesOf } from "./mapping/column-mapping.js";
import { type SortedFile, SortedFiles } from "./output/sorted-files.js";
import { type InputSummary, writeRows } from "./output/write-rows.js";
import type { WriteOptions, WriteSummary } from "./write-options.js";
import { resolveWriteOptions, type WriteSettings } from "./write-settings.js";
import { withUnitOf } from "./time-unit.js";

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
  const opened: SortedFiles[] = [];
  try {
    const { file, summary, input, merging } = await draft(data, destination, settings, opened);
    checkMerging(summary, merging);
    warnOfLosses(summary, input, settings);
    settings.onProgress?.({ rows: input.rows, bytesWritten: summary.byteLength });
    const bytes = await file.draft.commit();
    return { ...summary, ...(bytes && { bytes }) };
  } finally {
    for (const files of opened) await files.discard();
  }
}

/** A complete file that has not been given its name. */
interface Drafted {
  readonly file: SortedFile;
  readonly summary: WriteSummary;
  readonly input: InputSummary;
  readonly merging: Merging;
}

async function draft(
  data: WriteData,
  destination: Destination,
  given: WriteSettings,
  opened: SortedFiles[],
): Promise<Drafted> {
  const slices = slicesOf(data, given.bufferBytes / 16);
  try {
    const { mapping, tagOrigin, taken } = await chooseMapping(slices, destination.fileName, given);
    const settings = withUnitOf(taken[0].schema.fields, mapping, given);
    const names = namesOf(taken[0].schema);
    warnOfRounding(mapping, settings);
    const files = new SortedFiles(destination, formatOf(mapping, settings));
    opened.push(files);
    const input = await writeRows(files, mapping, taken, slices, settings);

    let file = await files.end();
    let { rows } = files;
    const { clashes } = input;
    if (Array.isArray(file)) {
      const sources = file;
      const again = rewriting(mapping, settings, input.rows, files.bytesWritten);
      const merged = await draft(merge(sources, mapping, settings), destination, again, opened);
      ({ file } = merged);
      ({ rows } = merged.summary);
      if (rows < files.rows && clashes.fields.length > 0) {
        await clashes.compareFiles(interleave(sources, mapping, settings), mapping);
      }
    }
    const summary = {
      form: mapping.form,
      table: mapping.table?.name,
      time: names[mapping.time],
      tags: mapping.labels.map((index) => names[index]),
      rows,
      devices: file.writer.deviceCount,
      points: file.writer.points,
      replaced: input.points - file.writer.points,
      byteLength: file.writer.byteLength,
    };
    const merging = { givenRows: input.rows, tagOrigin, clashes, names };
    return { file, summary, input, merging };
  } finally {
    await slices.return(undefined);
  }
}

function formatOf({ table }: ColumnMapping, settings: WriteSettings): FileFormat {
  const { version, encodings, compression, aligned = table !== undefined } = settings;
  const unit = settings.isUnitKnown ? settings.timePrecision : undefined;
  return { version, table, aligned, encodings, compression, unit };
}

/** The rows of the files in order, where the value of a later file wins. */
function merge(
  files: ByteSource[],
  mapping: ColumnMapping,
  { threads, signal }: WriteSettings,
): WriteData {
  return scanTsFile(files, {
    ...mapping.rereading,
    merge: true,
    limits: NO_LIMITS,
    threads,
    signal,
  });
}

/** The rows of the files by time, none of them merged. */
function interleave(
  files: ByteSource[],
  { rereading }: ColumnMapping,
  { threads, signal }: WriteSettings,
): AsyncIterable<RecordBatch> {
  return scanTsFile(files, {
    ...rereading,
    merge: false,
    order: "time",
    limits: NO_LIMITS,
    threads,
    signal,
  });
}

/**
 * The settings for writing the merged rows, whose columns have the names that the reader gives
 * them.
 */
function rewriting(
  { form, table }: ColumnMapping,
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
