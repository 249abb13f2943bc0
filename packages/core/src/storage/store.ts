import type { Storage } from "../read/files/storage.js";
import type { ByteSink } from "./target.js";

export interface NewFile extends ByteSink {
  /** Afterwards the file can be read. */
  close(): Promise<void>;
  /** Stops the writing at once, and never fails. The file stays. */
  abandon(): Promise<void>;
}

/** A file system that can be written to: the local disk, or HDFS. */
export interface Store extends Storage {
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

export interface Place {
  readonly store: Store;
  readonly path: string;
}

/** The empty path is the working directory. */
export function parentOf(path: string): string {
  const end = path.lastIndexOf("/");
  return end === 0 ? "/" : path.slice(0, Math.max(end, 0));
}

export function lastNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A name that readers skip, and that no other writer chooses. */
export function hiddenName(ending: "tmp" | "old"): string {
  return `.tsfile-js-${randomToken()}.${ending}`;
}

export function randomToken(): string {
  const words = crypto.getRandomValues(new Uint32Array(2));
  return Array.from(words, (word) => word.toString(16).padStart(8, "0")).join("");
}
