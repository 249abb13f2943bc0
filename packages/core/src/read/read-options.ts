import type { Limits } from "../base/options/limits.js";
import type { TimePrecision } from "../base/time/units.js";
import type { Warning } from "../base/warnings.js";
import type { Predicate } from "../columns/filter/predicate.js";

export type TableForm = "wide" | "narrow" | "delta-object" | "table";

/** A number in the file's own unit, or an instant. ISO text without a zone is UTC. */
export type TimeValue = number | bigint | Date | string;

export interface ReadOptions {
  /** The table's shape. Default: `table` for a file that holds only tables, else `wide`. */
  form?: TableForm;
  /** Which table; needed only when there are several. Implies the `table` form. */
  table?: string;
  /** Such as `root.group.field.device`: unfolds each device's path into those columns. */
  deltaObjectName?: string;
  /** Names or patterns (`*` for one level, `**` for one or more) of the devices to read. */
  devices?: string | readonly string[];
  /** Names or patterns of the measurements that make up the table. */
  measurements?: string | readonly string[];
  /** Names or patterns of the columns to return, in this order. Never changes the set of rows. */
  columns?: readonly string[];
  /** The first time to include. */
  from?: TimeValue;
  /** The first time to leave out. */
  to?: TimeValue;
  /** Keeps the rows that match: a tree, or SQL text such as `speed > 3 and site = 'a'`. */
  filter?: Predicate | string;
  /** `device` (default), or `time` to merge the devices by time, then device. */
  order?: "device" | "time";
  /**
   * A number of equal buckets over `from` to `to`, else over the data's range. Of each series only
   * the first, last, lowest and highest point in each bucket are kept.
   */
  downsample?: number;
  /**
   * One row per device and time across files, the newest write winning. By default it is on for
   * IoTDB's data folders.
   */
  merge?: boolean;
  /** Reads the complete part of a file that has no footer, with a warning. */
  recover?: boolean;
  /**
   * Takes a `.mods` or `.mods2` file to be absent if an HTTP server neither gives it nor answers
   * "not found", as with a URL that is signed for one file.
   */
  assumeNoMods?: boolean;
  /** Sent with HTTP and WebHDFS requests, but never to another origin after a redirect. */
  headers?: Readonly<Record<string, string>>;
  /** How long a server may stay silent, in milliseconds. Default: 30,000. */
  timeout?: number;
  /** The WebHDFS port for `hdfs:` URLs. */
  webhdfsPort?: number;
  /** How many cores a large read of local files may use. Default: all. With 1 no worker starts. */
  threads?: number;
  limit?: number;
  offset?: number;
  /**
   * Wide form: whether to keep columns of series that were never written. By default they are
   * kept unless there are over 1,000.
   */
  emptyColumns?: boolean;
  /** Whether times are Int64 (`long`, the default) or Arrow timestamps. */
  timeAs?: "long" | "timestamp";
  /** The unit of the file's times. Default: the one that the file records, or else `ms`. */
  timePrecision?: TimePrecision;
  /** Raises the limits that keep a damaged file from exhausting memory. */
  limits?: Partial<Limits>;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Default: `console.warn`. */
  onWarning?: (warning: Warning) => void;
}

export interface Progress {
  /** Rows returned so far. */
  readonly rows: number;
  readonly bytesRead: number;
  /** An estimate of the share of the work that is done, from 0 to 1. */
  readonly fraction: number;
}
