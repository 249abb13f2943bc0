import type { Block } from "../../base/bytes/byte-reader.js";
import type { Limits } from "../../base/options/limits.js";
import type { Chunk, TsFile } from "../metadata/model.js";
import type { RowKernels } from "./row-kernels.js";

/** What decoding needs to know of one file and of the read that it serves. */
export interface DecodeContext {
  readonly file: TsFile;
  readonly limits: Limits;
  readonly kernels: RowKernels;
  /** The most that one read of a chunk's pages should fetch. */
  readonly windowBytes: number;
  /** Bytes from the start of a chunk: all of it, or only a part. */
  fetchHead(chunk: Chunk): Block | Promise<Block>;
  warn(code: string, message: string): void;
}
