import type { ModsFile } from "../../storage/byte-source.js";
import type { OpenSource } from "../../storage/input.js";
import type { StoredVersion } from "./stored-file.js";

/** The files that a source stands for. */
export interface Dataset {
  /** The source as the user gave it, without secrets, for messages. */
  readonly name: string;
  /** In name order within a directory or glob, and in the user's order within a list. */
  readonly files: readonly DataFile[];
  /** The columns that `key=value` directories add, outermost first. */
  readonly partitions: readonly Partition[];
  /** Whether the files have IoTDB's names and lie below a `sequence` or `unsequence` folder. */
  readonly isIoTDB: boolean;
}

export interface Partition {
  readonly name: string;
  readonly type: "INT32" | "INT64" | "STRING";
}

export interface DataFile {
  readonly name: string;
  /**
   * Tells it from every other file, which a URL's name does not. It may hold secrets. Bytes, a
   * Blob or a byte source stand for themselves.
   */
  readonly location: string | object;
  /** False for a file found in a directory, which is passed over unless it is a TsFile. */
  readonly isNamed: boolean;
  /** Its value for each of the partition columns; an integer is in its plain decimal form. */
  readonly partitionValues: readonly (string | null)[];
  /** Where files are merged, a higher precedence wins. No two files have the same. */
  readonly precedence: number;
  /** The IoTDB database in whose folder it lies. */
  readonly database: string | undefined;
  /**
   * Fails if the query has seen another version of the file. The source may be kept for long: it
   * holds no descriptor or connection that others need.
   */
  open(): OpenSource | Promise<OpenSource>;
  /** The `.mods` and `.mods2` files beside it. */
  readMods(): Promise<ModsFile[]>;
  /** Ask through `describeFile`. */
  describe?(): StoredVersion | undefined;
}
