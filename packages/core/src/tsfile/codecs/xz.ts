import xzDecompress from "xz-decompress";
import type { Decompressor } from "./codec.js";
import { inflateFault } from "./faults.js";

/** Returns nothing as soon as the output passes `size`. */
async function readPieces(stored: Uint8Array, size: number): Promise<Uint8Array[] | undefined> {
  const input = new ReadableStream<Uint8Array>({
    start(controller) {
      controller.enqueue(stored);
      controller.close();
    },
  });
  const reader = new xzDecompress.XzReadableStream(input).getReader();
  const pieces: Uint8Array[] = [];
  let total = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    total += piece.value.length;
    if (total > size) {
      // The library runs one stream at a time, so an abandoned one would block all that follow.
      await reader.cancel();
      return undefined;
    }
    pieces.push(piece.value);
  }
  return total === size ? pieces : undefined;
}

export const xz: Decompressor = {
  kind: "library",
  async inflate(stored, size) {
    const pieces = await readPieces(stored, size).catch(() => undefined);
    if (!pieces) throw inflateFault("LZMA2", size);

    const bytes = new Uint8Array(size);
    let offset = 0;
    for (const piece of pieces) {
      bytes.set(piece, offset);
      offset += piece.length;
    }
    return bytes;
  },
};
