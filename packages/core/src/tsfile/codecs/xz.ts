import xzDecompress from "xz-decompress";
import type { Decompressor } from "./codec.js";
import { inflateFault } from "./faults.js";

/** Returns nothing as soon as the output passes `size`. */
async function readParts(stored: Uint8Array, size: number): Promise<Uint8Array[] | undefined> {
  const input = new ReadableStream<Uint8Array>({
    start(controller) {
      controller.enqueue(stored);
      controller.close();
    },
  });
  const reader = new xzDecompress.XzReadableStream(input).getReader();
  const parts: Uint8Array[] = [];
  let total = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    total += part.value.length;
    if (total > size) {
      // The library runs one stream at a time, so an abandoned one would block all that follow.
      await reader.cancel();
      return undefined;
    }
    parts.push(part.value);
  }
  return total === size ? parts : undefined;
}

export const xz: Decompressor = {
  kind: "stream",
  async inflate(stored, size) {
    const parts = await readParts(stored, size).catch(() => undefined);
    if (!parts) throw inflateFault("LZMA2", size);

    const bytes = new Uint8Array(size);
    let offset = 0;
    for (const part of parts) {
      bytes.set(part, offset);
      offset += part.length;
    }
    return bytes;
  },
};
