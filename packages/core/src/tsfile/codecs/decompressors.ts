import { DataFault } from "../../base/errors.js";
import type { Compression } from "../types.js";
import type { Decompressor } from "./codec.js";
import { inflateFault } from "./faults.js";
import { loadKernels, type InflateKernel } from "./kernels.js";
import { workspace } from "./workspace.js";

const uncompressed: Decompressor = {
  kind: "kernel",
  inflate(stored, size) {
    if (stored.length !== size) {
      throw new DataFault(`the uncompressed page has ${stored.length} bytes instead of ${size}`);
    }
    return workspace.addressOf(stored);
  },
};

const LOADERS: Partial<Record<Compression, () => Promise<Decompressor>>> = {
  LZ4: async () => fromKernel("LZ4", (await loadKernels()).inflateLz4),
  LZO: async () => fromKernel("LZO", (await loadKernels()).inflateLzo),
  SNAPPY: async () => fromKernel("SNAPPY", (await loadKernels()).inflateSnappy),
  GZIP: async () => (await import("./gzip.js")).gzip,
  ZSTD: async () => (await import("./zstd.js")).loadZstd(),
  LZMA2: async () => (await import("./xz.js")).xz,
};

const loaded = new Map<Compression, Decompressor>([["UNCOMPRESSED", uncompressed]]);

/** Returns a promise only while the code for this compressor has yet to be loaded. */
export function decompressorFor(compression: Compression): Decompressor | Promise<Decompressor> {
  const known = loaded.get(compression);
  if (known) return known;

  const load = LOADERS[compression];
  if (!load) {
    throw new DataFault(
      `the ${compression} compressor cannot be read; write the data again with another one`,
      "UNSUPPORTED",
    );
  }
  return load().then((decompressor) => {
    loaded.set(compression, decompressor);
    return decompressor;
  });
}

/** No byte of LZ4, LZO or Snappy stands for more bytes than this. */
const GREATEST_RATIO = 255;

function fromKernel(compression: Compression, kernel: InflateKernel): Decompressor {
  return {
    kind: "kernel",
    inflate(stored, size) {
      if (size > stored.length * GREATEST_RATIO) throw inflateFault(compression, size);
      const start = workspace.addressOf(stored);
      const end = start + stored.length;
      const out = workspace.allocate(size);
      if (!kernel(start, end, out, size)) throw inflateFault(compression, size);
      return out;
    },
  };
}
