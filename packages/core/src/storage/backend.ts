// What the code for a URL scheme provides. The table of schemes is in schemes.ts.
import type { TsFileError } from "../base/errors.js";
import type { ModsFile } from "./byte-source.js";
import type { OpenSource } from "./input.js";
import type { FileVersion } from "./stamps.js";
import type { Destination, PartDirectory, SaveMode } from "./target.js";

/** A file or a directory. */
export interface Entry {
  /** Its last name, without any directory. */
  readonly name: string;
  readonly isDirectory: boolean;
  /** Undefined if the back end learns it only by opening the file. */
  readonly version?: FileVersion;
  /** For a symbolic link, the real path of what it leads to. The other fields describe that. */
  readonly target?: string;
  /** Why it cannot be read. A link that leads nowhere has the code NOT_FOUND. */
  readonly failure?: TsFileError;
}

/** A place that holds files. Paths are plain text with `/` between names. */
export interface Backend<Own extends Entry = Entry> {
  /** Set for this machine's own disk. */
  readonly isLocal?: boolean;
  /** The path as the user would write it, without secrets, for messages. */
  nameOf(path: string): string;
  /** Text from which `locate` finds the path again. Needed only if the name leaves out secrets. */
  urlOf?(path: string): string;
  /** Text that tells the file from all others. Needed only if the name does not. */
  identityOf?(path: string): string;
  /** The absolute path without links, of something that exists. */
  realPath?(path: string): string;
  /** Undefined if nothing is there. */
  stat(path: string): Promise<Own | undefined>;
  /** A back end without directories has none. */
  list?(directory: string): Promise<Own[]>;
  /** `entry` comes from `stat` or `list`. A read fails if the file is no longer that version. */
  open(path: string, entry: Own): OpenSource | Promise<OpenSource>;
  /** The deletion files beside a TsFile. Needed only if `stat` cannot tell whether they exist. */
  readMods?(path: string): Promise<ModsFile[]>;
  /** A back end that only reads has none. */
  readonly writer?: Writer;
}

/** Readers must never see a write that is half done. How that is achieved is up to the back end. */
export interface Writer {
  /** Fails early if the name is taken, but writes nothing yet. */
  file(path: string, overwrite: boolean): Promise<Destination>;
  /** Undefined if the directory exists and is to be left alone. */
  directory(path: string, mode: SaveMode): Promise<PartDirectory | undefined>;
}

export interface StoragePath {
  readonly backend: Backend;
  readonly path: string;
}
