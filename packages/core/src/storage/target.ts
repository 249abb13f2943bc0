import type { TsFileError } from "../base/errors.js";
import { invalidOption } from "../base/options/checks.js";
import type { ByteSource } from "./byte-source.js";

/** A path, or a `file:`, `hdfs:`, `webhdfs:` or `swebhdfs:` URL. */
export type Target = string | URL;

export interface ByteSink {
  /** Appends. The bytes must stay unchanged until this resolves; await it before the next call. */
  write(bytes: Uint8Array): Promise<void>;
}

/** A file that nobody sees until it is committed. */
export interface Draft extends ByteSink {
  /** Ends the writing, and gives what was written. It can be read until `discard`. */
  readBack(): Promise<ByteSource>;
  /** Flushes the file and gives it its name. A draft in memory returns its bytes. */
  commit(): Promise<Uint8Array | undefined>;
  /** Never fails, and does nothing after a commit. */
  discard(): Promise<void>;
}

/** Where one file is to go. */
export interface Destination {
  /** For messages. */
  readonly name: string;
  /** The last name in the path; undefined in memory. */
  readonly fileName: string | undefined;
  /** Several drafts may be open at once, and one of them committed. */
  begin(): Promise<Draft>;
}

/** What to do if the target exists. */
export type SaveMode = "error" | "overwrite" | "append" | "ignore";

/** A directory of part files, none of which is seen until all are committed. */
export interface PartDirectory {
  /** The last name in its path. */
  readonly name: string;
  /** Whether it has files that stay. */
  readonly isAppending: boolean;
  /** Sources that read the directory as it is, and the new parts. */
  readonly sources: [string, string];
  /** The next part in a subdirectory. */
  addPart(folders: readonly string[], extension: string): Promise<Destination>;
  /** Makes a hidden directory in which other processes may write, and gives it as a target. */
  openDrafts(): Promise<string>;
  /** Makes one of those drafts the next part in a subdirectory. */
  adoptPart(folders: readonly string[], extension: string, draft: string): Promise<void>;
  commit(): Promise<void>;
  /** Removes what has not been committed, and never fails. */
  discard(): Promise<void>;
}

export function notAFile(name: string): TsFileError {
  return invalidOption(`${name} is a directory. Name a file in it.`);
}
