// The file formats other than TsFile. The command line, the session and the Observable loaders all
// look here, so a new format is one folder and one row. Its code loads only when it is used.
import { posix } from "node:path";
import type { InputFile } from "@tsfile-js/core/internal/files";
import type { Batches } from "./cells/rows.js";
import type { EncodeOptions } from "./encode-options.js";
import type { InputOptions, InputTable } from "./input-table.js";

export type FormatName = keyof typeof FILE_FORMATS;

type Reader = (file: InputFile, options: InputOptions) => Promise<InputTable>;
type Writer = (batches: Batches, options: EncodeOptions) => AsyncIterable<string | Uint8Array>;

export interface FileFormat {
  /** The name in messages. */
  readonly title: string;
  /** The name in Spark's API and SQL, if it differs from ours. */
  readonly sparkName?: string;
  /** The part files of a directory get the first. */
  readonly extensions: readonly string[];
  /** The options that an extension stands for. */
  readonly implied?: Readonly<Record<string, EncodeOptions>>;
  /** A text format's types are inferred. The other formats state theirs. */
  readonly isText: boolean;
  readonly loadReader: () => Promise<Reader>;
  readonly loadWriter: () => Promise<Writer>;
}

export const FILE_FORMATS = tableOf({
  csv: {
    title: "CSV",
    extensions: [".csv", ".tsv"],
    implied: { ".tsv": { delimiter: "\t" } },
    isText: true,
    loadReader: async () => (await import("./csv/read-csv.js")).openCsv,
    loadWriter: async () => (await import("./csv/write-csv.js")).csvChunks,
  },
  ndjson: {
    title: "JSON",
    sparkName: "json",
    extensions: [".json", ".ndjson", ".jsonl"],
    isText: true,
    loadReader: async () => (await import("./ndjson/read-ndjson.js")).openJson,
    loadWriter: async () => (await import("./ndjson/write-ndjson.js")).ndjsonChunks,
  },
  arrow: {
    title: "Arrow",
    extensions: [".arrow", ".arrows", ".feather", ".ipc"],
    implied: { ".arrows": { layout: "stream" } },
    isText: false,
    loadReader: async () => (await import("./arrow/read-arrow.js")).openArrow,
    loadWriter: async () => (await import("./arrow/write-arrow.js")).arrowChunks,
  },
  parquet: {
    title: "Parquet",
    extensions: [".parquet"],
    isText: false,
    loadReader: async () => (await import("./parquet/read-parquet.js")).openParquet,
    loadWriter: async () => (await import("./parquet/write-parquet.js")).parquetChunks,
  },
});

/** Keeps the names of the rows as a type. */
function tableOf<Name extends string>(rows: Record<Name, FileFormat>): Record<Name, FileFormat> {
  return rows;
}

export const FORMAT_NAMES = Object.keys(FILE_FORMATS) as FormatName[];

/** The format that the end of a file's name stands for, and the options that go with it. */
export function formatOfFile(
  name: string,
): { format: FormatName; implied: EncodeOptions } | undefined {
  // An address may also name its file in the query, as in `/get?file=a.csv`.
  for (const extension of [extensionOf(name), posix.extname(name).toLowerCase()]) {
    const format = FORMAT_NAMES.find((one) => FILE_FORMATS[one].extensions.includes(extension));
    if (format) return { format, implied: FILE_FORMATS[format].implied?.[extension] ?? {} };
  }
  return undefined;
}

/** Such as `.csv`, in lower case. The query of an HTTP address is no part of the name. */
export function extensionOf(name: string): string {
  const path = /^https?:/i.test(name) ? name.split(/[?#]/)[0] : name;
  return posix.extname(path).toLowerCase();
}

/** Finds out a file's columns. For text, that takes a pass over all of it. */
export async function openInput(
  file: InputFile,
  format: FormatName,
  options: InputOptions = {},
): Promise<InputTable> {
  const { loadReader, isText } = FILE_FORMATS[format];
  const open = await loadReader();
  const table = await open(file, options);
  if (isText) return table;
  const { withTimes } = await import("./times/with-times.js");
  return withTimes(table, file.name, options);
}

/** The contents of a file, in chunks. A result without rows needs one empty batch. */
export async function* encodeBatches(
  batches: Batches,
  format: FormatName,
  options: EncodeOptions = {},
): AsyncGenerator<string | Uint8Array> {
  const encode = await FILE_FORMATS[format].loadWriter();
  yield* encode(batches, options);
}
