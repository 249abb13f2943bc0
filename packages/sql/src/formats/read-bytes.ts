import type { InputFile } from "@tsfile-js/core/internal";
import { setImmediate } from "node:timers/promises";
import type { InputOptions } from "./input-table.js";

const PIECE_BYTES = 2 ** 20;

/** A file from start to end, with progress. */
export async function* piecesOf(
  file: InputFile,
  { onProgress }: InputOptions,
): AsyncGenerator<Uint8Array> {
  const opened = await file.open();
  try {
    for (let start = 0; start < opened.byteLength; start += PIECE_BYTES) {
      onProgress?.({ fraction: start / opened.byteLength });
      // Local reads may never wait, and a cancel must get through.
      await setImmediate();
      yield await opened.slice(start, start + PIECE_BYTES);
    }
  } finally {
    opened.close();
  }
}
