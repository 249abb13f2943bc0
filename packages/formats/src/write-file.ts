import type { Destination } from "@tsfile-js/core/internal/write";
import type { Batches } from "./cells/rows.js";
import type { EncodeOptions } from "./encode-options.js";
import { encodeBatches, type FormatName } from "./table.js";

/** Text comes in small chunks, which are gathered to about this size. */
const CHUNK_BYTES = 2 ** 20;

/** Writes a file that appears only when it is complete, and returns its size. */
export async function writeFile(
  batches: Batches,
  destination: Destination,
  format: FormatName,
  options: EncodeOptions,
): Promise<number> {
  const draft = await destination.begin();
  try {
    const pending: Uint8Array[] = [];
    let size = 0;
    let written = 0;
    for await (const chunk of encodeBatches(batches, format, options)) {
      const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
      pending.push(bytes);
      size += bytes.length;
      if (size - written < CHUNK_BYTES) continue;
      await draft.write(Buffer.concat(pending.splice(0)));
      written = size;
    }
    await draft.write(Buffer.concat(pending));
    await draft.commit();
    return size;
  } finally {
    await draft.discard();
  }
}
