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
      // To zstddec, a size of 0 means "as the frame says". No writer compresses an empty page.
      if (size === 0 || size > stored.length * GREATEST_RATIO) throw inflateFault("ZSTD", size);
      // It returns no bytes on any error.
      const bytes = decoder.decode(stored, size);
      if (bytes.length !== size) throw inflateFault("ZSTD", size);
      return bytes;
    },
  };
}
