import type { OpenSource } from "./input.js";

/** A file or a directory. */
export interface Entry {
  /** Its last name, without any directory. */
  readonly name: string;
  readonly isDirectory: boolean;
  readonly size: number;
  /** Differs after the file has been changed or replaced. */
  readonly stamp: string;
}

/** A place with directories: the local disk, or HDFS. Paths are plain text with `/` between names. */
export interface FileSystem {
  /** Undefined if nothing is there. */
  stat(path: string): Promise<Entry | undefined>;
  list(directory: string): Promise<Entry[]>;
  /** Does no I/O. Reading fails if the file is no longer the one that `entry` describes. */
  open(path: string, entry: Entry): OpenSource;
  /** The path as the user would write it, for messages. */
  nameOf(path: string): string;
}
