import { TsFileError, type WriteOptions } from "@tsfile-js/core";
import {
  findColumn,
  openDestination,
  openDirectory,
  type PartDirectory,
} from "@tsfile-js/core/internal/write";
import { checkAppendedKeys } from "./append.js";
import { partitionsOf } from "./partitions.js";
import type { FileSink, Result, SaveRequest } from "./sink.js";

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
  let splitBy: readonly string[] = [];
  let mayLoseRace = mode === "append" || mode === "ignore";
  for (;;) {
    const directory = await openDirectory(target, mode, access);
    if (!directory) return [];
    try {
      return await saveParts(result, request, { directory, columns, splitBy, sink, access });
    } catch (error) {
      if (mayLoseRace && isTaken(error)) {
        // Another writer has just made the directory, and the new parts must fit those in it.
        mayLoseRace = false;
      } else {
        if (!sink.recover) throw error;
        splitBy = sink.recover(error);
      }
    } finally {
      await directory.discard();
    }
  }
}

async function saveParts<Summary>(
  result: Result,
  request: SaveRequest,
  writing: Writing<Summary>,
): Promise<Summary[]> {
  const { directory, columns, sink, access } = writing;
  if (directory.isAppending) {
    const names = await namesOf(result);
    const keys = columns.map((index) => names[index]);
    await checkAppendedKeys(directory.sources[0], { columns: names, keys }, request, access);
  }
  await sink.prepare?.(directory, request.partitionBy, result);
  const summaries = await (result.distribute ? writeInTasks : writeHere)(result, writing);
  await sink.check?.(directory, summaries);
  await directory.commit();
  return summaries;
}

function isTaken(error: unknown): boolean {
  return error instanceof TsFileError && error.code === "ALREADY_EXISTS";
}

async function namesOf(result: Result): Promise<string[]> {
  return (await result.schema()).fields.map(({ name }) => name);
}

interface Writing<Summary> {
  readonly directory: PartDirectory;
  /** The positions of the partition columns. */
  readonly columns: readonly number[];
  /** Columns that stay in the files, but whose values each get parts of their own. */
  readonly splitBy: readonly string[];
  readonly sink: FileSink<Summary>;
  readonly access: Access;
}

async function writeHere<Summary>(
  result: Result,
  { directory, columns, splitBy: splitNames, sink }: Writing<Summary>,
): Promise<Summary[]> {
  const names = splitNames.length > 0 ? await namesOf(result) : [];
  const splitBy = splitNames.map((name) => names.indexOf(name));
  const sortBy = [...columns, ...splitBy];
  const batches = result.batches(sortBy);
  const parts =
    sortBy.length > 0
      ? partitionsOf(batches, columns, { keepsSchema: !directory.isAppending, splitBy })
      : [{ folders: [], batches }];
  const summaries: Summary[] = [];
  for await (const part of parts) {
    const destination = await directory.addPart(part.folders, sink.extensions[0]);
    summaries.push(await sink.write(part.batches, destination));
  }
  return summaries;
}

/** Only the files that a task's successful attempt reports become parts. */
async function writeInTasks<Summary>(
  result: Result,
  writing: Writing<Summary>,
): Promise<Summary[]> {
  const { directory, columns, sink } = writing;
  const { headers, timeout, webhdfsPort } = writing.access;
  const access = { headers, timeout, webhdfsPort };
  const drafts = await directory.openDrafts();
  const task = { kind: "files", sink: sink.spec(), drafts, access, partitionBy: columns } as const;
  const reports = (await result.distribute?.(task, columns)) ?? [];

  const parts = reports.flatMap((report) => report.parts);
  if (parts.length === 0) return writeHere(result.limit(0), writing);
  for (const { folders, draft } of parts)
    await directory.adoptPart(folders, sink.extensions[0], draft);
  for (const warning of reports.flatMap((report) => report.warnings)) sink.warn?.(warning);
  return parts.map(({ summary }) => summary as Summary);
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
    if (!isTaken(error)) throw error;
    if (mode === "ignore") return [];
    if (mode !== "append") throw error;
    const message = `The file exists, and a single file cannot be appended to. ${advice}`;
    throw new TsFileError("ALREADY_EXISTS", message, { cause: error });
  }
}

async function partitionColumns(result: Result, partitionBy: readonly string[]): Promise<number[]> {
  if (partitionBy.length === 0) return [];
  const names = await namesOf(result);
  const columns = [...new Set(partitionBy.map((name) => findColumn(names, name, "partitionBy")))];
  if (columns.length < names.length) return columns;
  throw new TsFileError("INVALID_OPTION", "`partitionBy` must leave a column for the files.");
}
