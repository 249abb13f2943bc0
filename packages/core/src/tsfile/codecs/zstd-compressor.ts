import { Zstd } from "@hpcc-js/wasm-zstd";
import type { Compressor } from "./encoder.js";
import { workspace } from "./workspace.js";

/** Zstandard's own default. */
const LEVEL = 3;

export async function loadZstdCompressor(): Promise<Compressor> {
  const zstd = await Zstd.load();
  return (start, end) => zstd.compress(workspace.bytes.subarray(start, end), LEVEL);
}
