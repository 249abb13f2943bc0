// The back end for this machine's disk.
import {
  chmod,
  type FileHandle,
  link,
  lstat,
  mkdir,
  open,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf, TsFileError } from "../../base/errors.js";
import type { StorageSettings } from "../access.js";
import type { StoragePath } from "../backend.js";
import { renamingWriter } from "../renaming/directory.js";
import type { FileSystem, NewFile } from "../renaming/file-system.js";
import { fileChanged } from "../stamps.js";
import { codeOf, entriesIn, entryAt, type LocalEntry, pathOf, realPath } from "./entries.js";
import { LocalFile } from "./local-file.js";

const NOT_A_DIRECTORY = "a name on the way to it is a file, not a directory. Check the path";
const DENIED = "permission is denied. Choose another directory, or change its permissions";

const CAUSES: Partial<Record<string, string>> = {
  ENOSPC: "the disk is full. Free some space, or choose another disk",
  EDQUOT: "the disk quota is used up. Free some space, or choose another disk",
  EFBIG: "the file is larger than the system allows. Raise the limit, or write smaller files",
  EROFS: "the file system is read-only. Choose another directory",
  EACCES: DENIED,
  EPERM: DENIED,
  ENOTDIR: NOT_A_DIRECTORY,
  EEXIST: NOT_A_DIRECTORY,
  EISDIR: "it is a directory. Name a file in it",
  ENAMETOOLONG: "a name in the path is too long. Shorten it",
  EMFILE: "the process has too many open files. Close some, or raise the limit",
};

const NAME_IS_TAKEN = new Set(["EEXIST", "ENOTEMPTY", "ENOTDIR"]);

/** What FAT, and some network and container file systems, answer to a hard link. */
const NO_HARD_LINKS = new Set(["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EISDIR", "EACCES"]);

const disk: FileSystem = {
  nameOf: (path) => path || ".",
  realPath,
  stat: entryAt,
  list: entriesIn,
  open(path, { version, failure }: LocalEntry) {
    if (!version) throw failure ?? fileChanged(path);
    return new LocalFile(path, version);
  },
  create: (path, finalPath) => explained(finalPath, create(path, finalPath)),
  makeDirectory: (path) => explained(path, makeDirectory(path)),
  makeDirectoryLike: (path, model) => explained(model, makeDirectoryLike(path, model)),
  rename: (from, to, options) => explained(to, move(from, to, options?.replace ?? false)),
  remove: (path) => explained(path, rm(path, { recursive: true, force: true })),
};

/** Takes a path or a `file:` URL. */
export function locate(url: string | URL, { signal }: StorageSettings): StoragePath {
  const backend = { ...disk, isLocal: true, writer: renamingWriter(disk, signal) };
  return { backend, path: pathOf(String(url)) };
}

async function create(path: string, finalPath: string): Promise<NewFile> {
  await makeDirectory(dirname(path));
  // What replaces a private file must be private too, from its first byte.
  const old = await stat(finalPath).catch(() => undefined);
  const mode = old?.isFile() ? (old.mode & 0o777) | 0o600 : undefined;
  const handle = await open(path, "wx", mode);
  if (mode !== undefined) await handle.chmod(mode).catch(() => undefined);
  const file = new GrowingFile(handle);
  return {
    write: (bytes) => explained(finalPath, file.write(bytes)),
    close: () => explained(finalPath, file.close()),
    abandon: () => file.close().catch(() => undefined),
  };
}

async function makeDirectory(path: string): Promise<void> {
  await mkdir(path || ".", { recursive: true });
}

async function makeDirectoryLike(path: string, model: string): Promise<void> {
  const mode = ((await stat(model)).mode & 0o7777) | 0o700;
  await mkdir(path, { mode });
  // The umask has narrowed the mode. Some file systems have no modes to set.
  await chmod(path, mode).catch(() => undefined);
}

async function move(from: string, to: string, replace: boolean): Promise<boolean> {
  const isFile = (await lstat(from)).isFile();
  if (isFile) await flush(from, "r+");
  // Until now the draft had to be writable, even if the file that it replaces is not.
  const old = replace ? await stat(to).catch(() => undefined) : undefined;
  if (old?.isFile()) await chmod(from, old.mode & 0o777).catch(() => undefined);
  try {
    // Renaming a directory replaces nothing but an empty one.
    await (replace || !isFile ? rename(from, to) : moveToFreeName(from, to));
  } catch (error) {
    if (!replace && NAME_IS_TAKEN.has(codeOf(error))) return false;
    throw error;
  }
  // Not every system can flush a directory.
  await flush(dirname(to), "r").catch(() => undefined);
  return true;
}

/** Unlike a rename, a hard link fails if another writer has just taken the name. */
async function moveToFreeName(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch (error) {
    if (!NO_HARD_LINKS.has(codeOf(error))) throw error;
    return claimAndRename(from, to);
  }
  await rm(from, { force: true });
}

async function claimAndRename(from: string, to: string): Promise<void> {
  await (await open(to, "wx")).close();
  try {
    await rename(from, to);
  } catch (error) {
    await rm(to, { force: true });
    throw error;
  }
}

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function explained<Result>(path: string, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    const cause = CAUSES[codeOf(error)] ?? messageOf(error);
    throw new TsFileError("IO_ERROR", `Cannot write ${path}: ${cause}.`, { cause: error });
  }
}

const FLUSH_BYTES = 4 * 2 ** 20;

/**
 * Sends its bytes to the disk while more are made, so that the flush before the rename is short.
 */
export class GrowingFile {
  private readonly handle: FileHandle;
  private unflushed = 0;
  /** Stays set after a failure, which the system reports only once. */
  private flushing: Promise<void> | undefined;

  constructor(handle: FileHandle) {
    this.handle = handle;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const size = Math.min(bytes.length - done, 2 ** 30);
      done += (await this.handle.write(bytes, done, size)).bytesWritten;
    }
    this.unflushed += bytes.length;
    if (this.unflushed < FLUSH_BYTES || this.flushing) return;
    this.unflushed = 0;
    this.flushing = this.handle.datasync().then(() => (this.flushing = undefined));
    this.flushing.catch(() => undefined);
  }

  async close(): Promise<void> {
    try {
      await this.flushing;
    } finally {
      await this.handle.close();
    }
  }
}
