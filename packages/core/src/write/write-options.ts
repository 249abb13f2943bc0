import type { TimePrecision } from "../base/time/units.js";
import type { DataType } from "../base/types.js";
import type { Warning } from "../base/warnings.js";
import type { TableForm } from "../read/read-options.js";
import type { WriteCompression, WriteEncoding } from "../tsfile/types.js";

export interface WriteOptions {
  /** The mapping of the rows. By default the columns decide. */
  form?: TableForm;
  /** The table's name. Default: that of the file, without its extension. */
  table?: string;
  /** Such as `root.group.field.device`: those columns make up each device's path. */
  deltaObjectName?: string;
  /** A path such as `root.plant.pump`: all rows are of this one device. */
  device?: string;
  /** The time column. Default: the one named `time`, `timestamp` or `date`, in any letter case. */
  time?: string;
  /** The columns that tell a table's devices apart. */
  tags?: readonly string[];
  /** The unit in which Arrow's timestamps are stored. Integers are stored as they are. */
  timePrecision?: TimePrecision;
  /** The encoding for each type. The defaults lose nothing. */
  encodings?: Partial<Record<DataType, WriteEncoding>>;
  /** Default: `LZ4`. */
  compression?: WriteCompression;
  /** Default: 4. Version 3 holds only tree data, and serves IoTDB 1.x. */
  version?: 3 | 4;
  /** Whether the series of a tree device share one time column. A table's always do. */
  aligned?: boolean;
  /** Replaces a file that exists. */
  overwrite?: boolean;
  /** Sent with WebHDFS requests. */
  headers?: Readonly<Record<string, string>>;
  /** How long a server may stay silent, in milliseconds. Default: 30,000. */
  timeout?: number;
  /** The WebHDFS port for `hdfs:` URLs. */
  webhdfsPort?: number;
  /** The most cores that the write may use. Default: all. With 1 no worker starts. */
  threads?: number;
  signal?: AbortSignal;
  onProgress?: (progress: WriteProgress) => void;
  /** Default: `console.warn`. */
  onWarning?: (warning: Warning) => void;
}

export interface WriteProgress {
  /** Rows taken from the data so far. */
  readonly rows: number;
  readonly bytesWritten: number;
}

export interface WriteSummary {
  readonly form: TableForm;
  /** Undefined for tree data. */
  readonly table: string | undefined;
  /** The column that gave the times. */
  readonly time: string;
  /** The columns that told the devices apart. */
  readonly tags: readonly string[];
  /** The rows in the file. Given rows of one device and time count as one. */
  readonly rows: number;
  readonly devices: number;
  /** The values in the file, without times and tags. */
  readonly points: number;
  /** The values that a later one for the same series and time replaced. */
  readonly replaced: number;
  readonly byteLength: number;
}
