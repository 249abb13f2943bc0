import { gzipSync } from "fflate";
import { workspace } from "./workspace.js";

export function compressGzip(start: number, end: number): Uint8Array {
  // Without a time in the header, the same rows always give the same file.
  return gzipSync(workspace.bytes.subarray(start, end), { mtime: 0 });
}
