import { instantiate } from "../codecs/workspace.js";
import { BINARY } from "./rows.generated.js";

type FindExtremes = (
  values: number,
  width: number,
  valid: number,
  ends: number,
  count: number,
  out: number,
) => void;

/** See wasm/rows. Arguments are addresses in the workspace; a truth value is 0 or 1. */
export interface RowKernels {
  countBits(bitmap: number, rows: number): number;
  unpackBitmap(bitmap: number, rows: number, valid: number): void;
  spread(values: number, width: number, valid: number, rows: number, out: number): void;
  spreadOffsets(offsets: number, valid: number, rows: number, out: number): void;
  isAscending(times: number, count: number): number;
  isAscii(start: number, end: number): number;
  int32ToInt64(values: number, count: number, out: number): void;
  extremesOfIntegers: FindExtremes;
  extremesOfReals: FindExtremes;
}

let loading: Promise<RowKernels> | undefined;

export function loadRowKernels(): Promise<RowKernels> {
  return (loading ??= instantiate<RowKernels>(BINARY));
}
