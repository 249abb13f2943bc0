import { TsFileError, type WriteOptions } from "@tsfile-js/core";
import { findColumn, openDestination, openDirectory } from "@tsfile-js/core/internal";
import type { RecordBatch, Schema } from "apache-arrow";
import type { SelectItem } from "../plan/tree.js";
import { partitionsOf } from "./partitions.js";
import type { FileSink, SaveRequest } from "./sink.js";

/** The rows to save. Each call runs the query anew. */
export interface Result {
  schema(): Promise<Schema>;
  /** Sorted by these columns, and otherwise in their own order. */
  batches(clusterBy: readonly number[]): AsyncIterable<RecordBatch>;
  select(items: readonly SelectItem[]): Result;
}

type Access = Pick<WriteOptions, "headers" | "timeout" | "webhdfsPort" | "signal">;

/** Returns what the sink says of each file. */
export async function save<Summary>(
  result: Result,
  request: SaveRequest,
  sink: FileSink<Summary>,
  access: Access,
): Promise<Summary[]> {
  const { target, mode, partitionBy } = request;
  const name = String(target).toLowerCase();
  if (sink.extensions.some((extension) => name.endsWith(extension))) {
    return saveFile(result, request, sink, access);
  }

  const columns = await partitionColumns(result, partitionBy);
  const directory = await openDirectory(target, mode, access);
  if (!directory) return [];
  try {
    await sink.prepare?.(directory, partitionBy, () => result.batches([]));
    const batches = result.batches(columns);
    const parts = columns.length > 0 ? partitionsOf(batches, columns) : [{ folders: [], batches }];
    const summaries: Summary[] = [];
    for await (const part of parts) {
      const destination = await directory.addPart(part.folders, sink.extensions[0]);
      summaries.push(await sink.write(part.batches, destination));
    }
    await sink.check?.(directory, summaries);
    await directory.commit();
    return summaries;
  } finally {
    await directory.discard();
  }
}

async function saveFile<Summary>(
  result: Result,
  { target, mode, partitionBy }: SaveRequest,
  sink: FileSink<Summary>,
  access: Access,
): Promise<Summary[]> {
  const advice = `Leave ${sink.extensions[0]} out of the name to get a directory of files.`;
  if (partitionBy.length > 0) {
    throw new TsFileError("INVALID_OPTION", `A single file cannot be partitioned. ${advice}`);
  }
  try {
    const destination = await openDestination(target, {
      ...access,
      overwrite: mode === "overwrite",
    });
    return [await sink.write(result.batches([]), destination)];
  } catch (error) {
    if (!(error instanceof TsFileError) || error.code !== "ALREADY_EXISTS") throw error;
    if (mode === "ignore") return [];
    if (mode !== "append") throw error;
    const message = `The file exists, and a single file cannot be appended to. ${advice}`;
    throw new TsFileError("ALREADY_EXISTS", message, { cause: error });
  }
}

async function partitionColumns(result: Result, partitionBy: readonly string[]): Promise<number[]> {
  if (partitionBy.length === 0) return [];
  const names = (await result.schema()).fields.map(({ name }) => name);
  const columns = [...new Set(partitionBy.map((name) => findColumn(names, name, "partitionBy")))];
  if (columns.length < names.length) return columns;
  throw new TsFileError("INVALID_OPTION", "`partitionBy` must leave a column for the files.");
}
