// Reads several CSV, JSON, Parquet or Arrow files as one table, with partition columns.
import { TsFileError } from "@tsfile-js/core";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { type InputFile, listInputFiles, VERSIONS } from "@tsfile-js/core/internal/files";
import { type PlainValue, toData } from "@tsfile-js/formats/internal/values";
import { type Data, type DataType, type Field, type RecordBatch, Schema } from "apache-arrow";
import { limited, type TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { fieldOf } from "../../types/arrow-types.js";
import { BIGINT, INT, STRING } from "../../types/sql-types.js";
import { describeSource } from "../describe.js";
import { formatOf, sparkNameOf } from "../format-names.js";
import { missingPath } from "../text-options.js";
import { versionsOf } from "../versions.js";
import type { FileOptions } from "./options.js";

/** The columns that a list of files has in all, and how to read each file. */
export interface Contents {
  readonly fields: readonly Field[];
  /** How many rows the files have together, if they all say so. */
  readonly rowCount?: number | undefined;
  /** Gives these fields of one file. */
  read(file: InputFile, columns: readonly Field[]): AsyncIterable<BatchData>;
}

export interface BatchData {
  readonly children: readonly Data[];
  readonly length: number;
}

const PARTITION_TYPES = { INT32: INT, INT64: BIGINT, STRING };

export function filesSource(
  read: Read,
  options: FileOptions,
  inspect: (files: readonly InputFile[]) => Promise<Contents>,
): TableSource {
  const paths = read.paths ?? options.path;
  if (paths === undefined) throw missingPath(read.at);
  let opening: ReturnType<typeof open> | undefined;

  async function open(
    signal: AbortSignal,
  ): Promise<{ files: InputFile[]; contents: Contents; keys: Field[] }> {
    const access = { ...options, signal, [VERSIONS]: versionsOf(signal) };
    const { files, partitions } = await listInputFiles(paths ?? [], access);
    const contents = await inspect(files);
    const keys = partitions.map(({ name, type }) =>
      fieldOf(name, PARTITION_TYPES[type], true, new Map([["category", "PARTITION"]])),
    );
    const clash = keys.find((key) => contents.fields.some(({ name }) => name === key.name));
    if (!clash) return { files, contents, keys };
    const message = `"${clash.name}" is both a folder's key and a column of the files. Read them with a glob, which adds no columns.`;
    throw new TsFileError("SCHEMA_CONFLICT", message);
  }

  async function* batches(
    columns: readonly Field[],
    signal: AbortSignal,
  ): AsyncGenerator<RecordBatch> {
    const { files, contents, keys } = await (opening ??= open(signal));
    const own = columns.filter((field) => !keys.includes(field));
    const schema = new Schema([...columns]);
    for (const file of files) {
      for await (const { children, length } of contents.read(file, own)) {
        const all = columns.map((field) => {
          if (own.includes(field)) return children[own.indexOf(field)];
          const text = file.partitionValues[keys.indexOf(field)];
          return repeated(field, text === null ? null : partitionValue(text, field), length);
        });
        yield batchOf(schema, all, length);
      }
    }
  }

  return {
    description: describeSource(sparkNameOf(formatOf(read)), paths),
    givesBuffers: false,
    async schema(signal) {
      const { contents, keys } = await (opening ??= open(signal));
      return new Schema([...contents.fields, ...keys]);
    },
    estimateRows: async (_, signal) => (await (opening ??= open(signal))).contents.rowCount,
    scan: ({ columns, limit }, signal) => limited(batches(columns, signal), limit),
  };
}

export function partitionValue(text: string, field: Field): PlainValue {
  const { ArrayType } = field.type as { ArrayType: unknown };
  if (ArrayType === BigInt64Array) return BigInt(text);
  return ArrayType === Int32Array ? Number(text) : text;
}

export function repeated(field: Field, value: PlainValue, length: number): Data {
  return toData(field.type as DataType, new Array<PlainValue>(length).fill(value));
}
