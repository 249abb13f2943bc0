import { type BigIntStats, lstatSync, realpathSync, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { messageOf, TsFileError } from "../../base/errors.js";
import {
  joinPath,
  type Location,
  type Storage,
  type StorageEntry,
} from "../../read/files/storage.js";
import { explainFileError, LocalFile } from "./local-file.js";
import { stampOf } from "./local-stamp.js";

/** Blocking calls are several times faster than the thread pool, so a listing pauses instead. */
const ENTRIES_PER_TURN = 2000;

/** A glob is first tried as a name, and may be too long for one. */
const ABSENT = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG"]);

export const localFileSystem: Storage = {
  stat: (path) => Promise.resolve(describe(path, basename(path))),
  list,
  open: (path, entry) => new LocalFile(path, entry),
  nameOf: (path) => path || ".",
  realPath,
};

/** Takes a path or a `file:` URL. */
export function locateLocal(text: string): Location {
  const path = /^file:\//i.test(text) ? pathOfUrl(text) : text;
  return { fileSystem: localFileSystem, path: withSlashes(path) };
}

function pathOfUrl(url: string): string {
  try {
    // A file has no query, so a question mark is a wildcard.
    return fileURLToPath(url.replaceAll("?", "%3F"));
  } catch (error) {
    const message = `The file: URL is not valid: ${messageOf(error)}. Write it as file:///path.`;
    throw new TsFileError("INVALID_OPTION", message);
  }
}

function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

function realPath(path: string): string {
  try {
    return withSlashes(realpathSync.native(path || "."));
  } catch (error) {
    throw explainFileError(error, path);
  }
}

async function list(directory: string): Promise<StorageEntry[]> {
  const children = await readdir(directory || ".", { withFileTypes: true }).catch(
    (error: unknown) => {
      throw explainFileError(error, directory || ".");
    },
  );

  const entries: StorageEntry[] = [];
  for (const [index, child] of children.entries()) {
    if (index > 0 && index % ENTRIES_PER_TURN === 0) await nextTurn();
    if (child.isFIFO() || child.isSocket()) continue;
    const { name } = child;
    const path = joinPath(directory, name);
    const entry = describe(path, name);
    if (entry) entries.push(entry);
    else if (name.includes("\uFFFD")) entries.push(failed(name, misnamed(path)));
  }
  return entries;
}

function describe(path: string, name: string): StorageEntry | undefined {
  try {
    const status = lstatSync(path || ".", { bigint: true, throwIfNoEntry: false });
    if (!status) return undefined;
    return status.isSymbolicLink() ? describeLink(path, name) : toEntry(path, name, status);
  } catch (error) {
    return ABSENT.has(codeOf(error)) ? undefined : failed(name, explainFileError(error, path));
  }
}

function describeLink(path: string, name: string): StorageEntry {
  try {
    const entry = toEntry(path, name, statSync(path, { bigint: true }));
    // A pipe, such as /dev/stdin, has no real path.
    return entry.failure ? entry : { ...entry, target: realPath(path) };
  } catch (error) {
    if (!ABSENT.has(codeOf(error)) && codeOf(error) !== "ELOOP") throw error;
    const message = `${path} is a link that leads to no file. Repair or remove it.`;
    return failed(name, new TsFileError("NOT_FOUND", message));
  }
}

function toEntry(path: string, name: string, status: BigIntStats): StorageEntry {
  const isDirectory = status.isDirectory();
  if (!isDirectory && !status.isFile()) {
    return failed(name, new TsFileError("IO_ERROR", `${path} is a pipe or a device. Name a file.`));
  }
  return { name, isDirectory, size: Number(status.size), stamp: stampOf(status) };
}

function failed(name: string, failure: TsFileError): StorageEntry {
  return { name, isDirectory: false, size: 0, stamp: "", failure };
}

function misnamed(path: string): TsFileError {
  return new TsFileError("IO_ERROR", `Cannot open ${path}: its name is not UTF-8. Rename it.`);
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}
