// What Grafana stores for a data source. Later releases must read all of it.
import type { ReadOptions } from "@tsfile-js/core";

export interface FileSettings extends Omit<ReadOptions, "signal" | "onProgress" | "onWarning"> {
  /** The name of its view. */
  readonly name: string;
  readonly path: string;
}

export interface IoTDBSettings {
  readonly urls?: string | readonly string[];
  readonly database?: string;
  readonly username?: string;
  readonly tls?: boolean;
}

export interface Limits {
  readonly timeoutSeconds: number;
  readonly memoryMB: number;
  /** The most rows that a query in the format `table` gives. */
  readonly maxRows: number;
}

export interface Settings extends Partial<Limits> {
  readonly files?: readonly FileSettings[];
  readonly iotdb?: IoTDBSettings;
}

export interface Secrets {
  readonly password?: string;
}

export const DEFAULT_LIMITS: Limits = { timeoutSeconds: 60, memoryMB: 1024, maxRows: 100_000 };
