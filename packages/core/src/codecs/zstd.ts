import { ZSTDDecoder } from "zstddec";
import type { Decompressor } from "./codec.js";
import { inflateFault } from "./faults.js";

/** A block takes at least four bytes, and gives at most 128 KiB. */
const GREATEST_RATIO = 32_768;

export async function loadZstd(): Promise<Decompressor> {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  return {
    kind: "library",
    inflate(stored, size) {
      if (size > stored.length * GREATEST_RATIO) throw inflateFault("ZSTD", size);
      // Given a size of 0, zstddec would trust the frame's own. It returns no bytes on any error.
      const bytes = decoder.decode(stored, Math.max(size, 1));
      if (bytes.length !== size) throw inflateFault("ZSTD", size);
      return bytes;
    },
  };
}
