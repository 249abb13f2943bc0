// Compresses the body of a page (ICompressor.java).
import type { WriteCompression } from "../types.js";
import { type CompressKernel, loadEncodeKernels } from "./encode-kernels.js";
import type { Compressor } from "./encoder.js";
import { workspace } from "./workspace.js";

/** The size of the hash table in wasm/encode/lz77.ts. */
const TABLE_BYTES = 4 << 12;

export async function loadCompressor(name: WriteCompression): Promise<Compressor> {
  switch (name) {
    case "UNCOMPRESSED":
      return (start, end) => workspace.bytes.subarray(start, end);
    case "LZ4":
      return fromKernel((await loadEncodeKernels()).compressLz4);
    case "SNAPPY":
      return fromKernel((await loadEncodeKernels()).compressSnappy);
    case "GZIP":
      return (await import("./gzip-compressor.js")).compressGzip;
    case "ZSTD":
      return (await import("./zstd-compressor.js")).loadZstdCompressor();
  }
}

function fromKernel(kernel: CompressKernel): Compressor {
  return (start, end) => {
    const size = end - start;
    const table = workspace.allocate(TABLE_BYTES);
    // Either format adds less than one byte in 32.
    const out = workspace.allocate(size + Math.ceil(size / 32) + 16);
    return workspace.bytes.subarray(out, kernel(start, end, out, table));
  };
}
