import { setImmediate } from "node:timers/promises";
import type { InputFile } from "@tsfile-js/core/internal/files";
import type { InputOptions } from "./input-table.js";

const READ_BYTES = 2 * 2 ** 20;

/** Small chunks give short-lived strings, which are cheap for the garbage collector. */
const CHUNK_BYTES = 128 * 1024;

/** Reads a file from start to end, and reports progress. */
export async function* chunksOf(
  file: InputFile,
  { onProgress }: InputOptions,
): AsyncGenerator<Uint8Array> {
  const opened = await file.open();
  try {
    for (let start = 0; start < opened.byteLength; start += READ_BYTES) {
      onProgress?.({ fraction: start / opened.byteLength });
      // Local reads do not yield to the event loop, which must run for a cancel to be noticed.
      await setImmediate();
      const bytes = await opened.slice(start, start + READ_BYTES);
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
        yield bytes.subarray(at, at + CHUNK_BYTES);
    }
  } finally {
    opened.close();
  }
}
