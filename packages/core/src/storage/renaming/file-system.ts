// Back ends that can rename in one step write under a hidden name, and rename when all is done.
import type { Backend, Entry } from "../backend.js";
import { randomToken } from "../paths.js";
import type { ByteSink } from "../target.js";

export interface NewFile extends ByteSink {
  /** Afterwards the file can be read. */
  close(): Promise<void>;
  /** Stops the writing at once, and never fails. The file stays. */
  abandon(): Promise<void>;
}

/** The steps from which such a write is made. */
export interface FileSystem extends Pick<Backend, "nameOf" | "realPath" | "stat" | "open"> {
  list(directory: string): Promise<Entry[]>;
  /**
   * Starts a file under a name that is free, and makes the directories above it. It is to become
   * the file at `finalPath`, which is the one that messages name and whose permissions it gets.
   */
  create(path: string, finalPath: string): Promise<NewFile>;
  /** Makes those above it too. One that exists is left as it is. */
  makeDirectory(path: string): Promise<void>;
  /**
   * Makes a directory with the permissions of the directory `model`, which it is to replace. Its
   * owner may always write in it.
   */
  makeDirectoryLike(path: string, model: string): Promise<void>;
  /**
   * Moves a file or a directory in one step that survives a crash and cannot be cancelled.
   * False if the name is taken. Only a file can replace another.
   */
  rename(from: string, to: string, options?: { replace: boolean }): Promise<boolean>;
  /** Removes a file or a whole directory, if it is there. It works after a cancellation too. */
  remove(path: string): Promise<void>;
}

/** A name that readers skip, and that no other writer chooses. */
export function hiddenName(ending: "tmp" | "old"): string {
  return `.tsfile-js-${randomToken()}.${ending}`;
}

export interface FileSystemPath {
  readonly fileSystem: FileSystem;
  readonly path: string;
}
