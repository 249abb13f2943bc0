import type { TsFileError } from "../../base/errors.js";
import type { Entry, FileSystem } from "../../storage/file-system.js";

export interface StorageEntry extends Entry {
  /** For a symbolic link, the real path of what it leads to. The rest describes that. */
  readonly target?: string;
  /** Why it cannot be read. A link that leads nowhere has the code NOT_FOUND. */
  readonly failure?: TsFileError;
}

/** A file system that may have symbolic links. */
export interface Storage extends FileSystem {
  stat(path: string): Promise<StorageEntry | undefined>;
  list(directory: string): Promise<StorageEntry[]>;
  /** The absolute path without links, of something that exists. */
  realPath?(path: string): string;
}

export interface Location {
  readonly fileSystem: Storage;
  readonly path: string;
}

/** A file or directory, and the way by which it was reached. */
export interface Found {
  readonly path: string;
  readonly realPath: string;
  readonly entry: StorageEntry;
  /** Whether the search followed a link to get here. */
  readonly isLinked: boolean;
  /** Everything in its directory, if that was listed. */
  readonly siblings?: ReadonlyMap<string, StorageEntry>;
}

/** The empty path is the working directory, so that names below it stay as a user writes them. */
export function joinPath(directory: string, name: string): string {
  return directory === "" || directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

export function isBelow(path: string, directory: string): boolean {
  return path.startsWith(joinPath(directory, ""));
}

/** The directories between `directory` and a file below it, outermost first. */
export function foldersBetween(directory: string, path: string): string[] {
  return path.slice(joinPath(directory, "").length).split("/").slice(0, -1);
}

export function byPath(left: Found, right: Found): number {
  return left.path < right.path ? -1 : Number(left.path > right.path);
}
