import * as core from "@tsfile-js/core";
import type { WriteData } from "@tsfile-js/core/internal/arrow";
import type { Target } from "@tsfile-js/core/internal/write";
import type { Watcher } from "@tsfile-js/sql/internal/session";
import type { Table } from "apache-arrow";
import { watch } from "./display/progress.js";

/** Core's `readTsFile`, with a progress bar. */
export function readTsFile(source: core.Source, options: core.ReadOptions = {}): Promise<Table> {
  return watched(options.signal, (signal, { progress }) =>
    core.readTsFile(source, { onProgress: progress, ...options, signal }),
  );
}

/** Core's `writeTsFile`, which Jupyter's stop button cancels. */
export const writeTsFile = ((data: WriteData, target: Target, options: core.WriteOptions = {}) =>
  watched(options.signal, (signal) =>
    core.writeTsFile(data, target, { ...options, signal }),
  )) as typeof core.writeTsFile;

async function watched<Result>(
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal, watcher: Watcher) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const watcher = watch(() => {
    controller.abort();
  });
  try {
    return await work(
      AbortSignal.any(outer ? [outer, controller.signal] : [controller.signal]),
      watcher,
    );
  } finally {
    watcher.end();
  }
}
