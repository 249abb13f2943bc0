import type { ReadOptions } from "@tsfile-js/core";
import type { Reporter } from "./terminal/reporter.js";

/** What every command is given. */
export interface Context {
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
  readonly reporter: Reporter;
}

/** The options through which the library reports to the user and is cancelled. */
export function hooksOf({
  signal,
  reporter,
}: Context): Pick<ReadOptions, "signal" | "onProgress" | "onWarning"> {
  return {
    signal,
    onProgress: (progress) => {
      reporter.progress(progress);
    },
    onWarning: (warning) => {
      reporter.warn(warning.message);
    },
  };
}
