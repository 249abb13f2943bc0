import { setImmediate } from "node:timers/promises";
import type { InputFile } from "@tsfile-js/core/internal/files";
import type { InputOptions } from "./input-table.js";

const READ_BYTES = 2 * 2 ** 20;

/** Small enough that the strings made from a piece are collected young. */
const PIECE_BYTES = 128 * 1024;

/** A file from start to end, with progress. */
export async function* piecesOf(
  file: InputFile,
  { onProgress }: InputOptions,
): AsyncGenerator<Uint8Array> {
  const opened = await file.open();
  try {
    for (let start = 0; start < opened.byteLength; start += READ_BYTES) {
      onProgress?.({ fraction: start / opened.byteLength });
      // Local reads may never wait, and a cancel must get through.
      await setImmediate();
      const bytes = await opened.slice(start, start + READ_BYTES);
      for (let at = 0; at < bytes.length; at += PIECE_BYTES)
        yield bytes.subarray(at, at + PIECE_BYTES);
    }
  } finally {
    opened.close();
  }
}
