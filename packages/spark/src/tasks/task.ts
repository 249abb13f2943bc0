// What an executor is asked to do. All of it is plain data; schemas are Arrow streams without rows.
import type { Predicate } from "@tsfile-js/core";
import type { FileVersion } from "@tsfile-js/core/internal/files";
import type { ExecutorWork } from "@tsfile-js/core/internal/tasks";
import type { Summary, WriteTask } from "@tsfile-js/sql/internal/connectors";
import type { Read } from "@tsfile-js/sql/internal/plan";

interface Task {
  /** Variables that say how to reach HDFS, for an executor that lacks them. */
  readonly environment: Readonly<Record<string, string>>;
}

/** Columns go by their names. */
export interface SummaryTask extends Pick<Summary, "buckets"> {
  readonly labels: readonly string[];
  readonly measures: readonly { kind: Summary["measures"][number]["kind"]; column: string }[];
}

export interface SourceTask extends Task {
  readonly kind: "source";
  readonly read: Read;
  /** The source's fields that are read. */
  readonly schema: Uint8Array;
  readonly summary?: SummaryTask | undefined;
  /** The rows of each are read in turn. */
  readonly filters: readonly (Predicate | null)[];
  /** The files as the planning saw them. */
  readonly versions?: readonly (readonly [location: string, version: FileVersion])[];
  readonly limit?: number | undefined;
}

export interface TsFileTask extends Task {
  readonly kind: "tsfile";
  readonly work: ExecutorWork | undefined;
  readonly schema: Uint8Array;
  readonly limit?: number | undefined;
}

/** Rows that were in the client's memory. */
export interface RowsTask extends Task {
  readonly kind: "rows";
  readonly arrow: Uint8Array;
}

export type ScanTask = SourceTask | TsFileTask | RowsTask;

export interface WriteJob extends Task {
  readonly kind: "write";
  readonly schema: Uint8Array;
  readonly task: WriteTask;
}

export interface TaskFailure {
  readonly name: string;
  readonly code: string;
  readonly message: string;
}

/** Starts a failure in hex, which thus comes whole through Python's and Spark's own messages. */
export const FAILURE_MARK = "tsfile-js-failure:";

export function taskEnvironment(): Record<string, string> {
  const names = ["HADOOP_USER_NAME", "HADOOP_CONF_DIR", "TSFILE_WEBHDFS_PORT"];
  return Object.fromEntries(
    names.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
  );
}
