import { type ReadOptions, readTsFile, type Source } from "../../src/index.js";
import { inspectTsFile } from "../../src/internal/inspect.js";
import { rowsOf } from "../support.js";

/** The rows that `recover` gives, and its warnings. */
export async function recovered(source: Source, options?: ReadOptions) {
  const warnings: string[] = [];
  const table = await readTsFile(source, {
    ...options,
    recover: true,
    onWarning: ({ code, message }) => {
      if (code === "RECOVERED") warnings.push(message);
    },
  });
  return { rows: rowsOf(table), warnings };
}

/** A sound file's chunks in the order of the file, as its index lists them. */
export async function chunksOf(bytes: Uint8Array) {
  const { devices } = await inspectTsFile(bytes);
  return devices
    .flatMap(({ series }) => series.flatMap(({ chunks }) => chunks))
    .sort((a, b) => a.offset - b.offset);
}
