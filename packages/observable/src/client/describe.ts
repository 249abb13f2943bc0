import type { ReadOptions, TimePrecision } from "@tsfile-js/core";
import { inspectTsFile } from "@tsfile-js/core/internal/inspect";
import { likelyPrecision } from "@tsfile-js/plot/internal/series";
import { type PageSource, sourceOf } from "./source.js";

export interface TsFileDescription {
  readonly name: string;
  readonly bytes: number;
  /** The first and last time, in the file's own unit. Undefined if it has no points. */
  readonly timeRange: { readonly start: bigint; readonly end: bigint } | undefined;
  /** A guess from the size of the times, since a file may not record its unit. */
  readonly timePrecision: TimePrecision;
  readonly tables: readonly string[];
  readonly devices: readonly {
    readonly name: string;
    /** Undefined in the tree model. */
    readonly table: string | undefined;
    readonly measurements: readonly { name: string; type: string; points: number }[];
  }[];
}

/** What one file holds, from its metadata alone. */
export async function describeTsFile(
  source: PageSource,
  options?: Pick<ReadOptions, "headers" | "recover" | "signal" | "onWarning">,
): Promise<TsFileDescription> {
  const report = await inspectTsFile(await sourceOf(source), options);
  return {
    name: report.name,
    bytes: report.bytes,
    timeRange: report.timeRange,
    timePrecision: likelyPrecision(report.timeRange?.end ?? 0n),
    tables: report.tables.map(({ name }) => name),
    devices: report.devices.map(({ name, table, series }) => ({
      name,
      table,
      measurements: series
        .filter(({ type }) => type !== "VECTOR")
        .map(({ name, type, points }) => ({ name, type, points })),
    })),
  };
}
