import { BINARY } from "./encode.generated.js";
import { instantiate } from "./workspace.js";

/** A WebAssembly boolean. */
type Flag = 0 | 1;

/** Returns the address after its output, and may spoil the workspace's slack beyond that. */
export type EncodeKernel = (values: number, count: number, out: number) => number;

export type CompressKernel = (start: number, end: number, out: number, table: number) => number;

type XorKernel = (values: number, count: number, out: number, endMark: number) => number;
type ScaleKernel = (values: number, count: number, out: number, scale: number) => Flag;
type SummaryKernel = (values: number, count: number, out: number) => void;
type SearchKernel = (values: number, count: number) => Flag;

/** The exports of wasm/encode, where each is described. */
export interface EncodeKernels {
  encodeBooleans: EncodeKernel;
  encodeFixed32: EncodeKernel;
  encodeFixed64: EncodeKernel;
  encodeVarints32: EncodeKernel;
  encodeZigzag32: EncodeKernel;
  encodeZigzag64: EncodeKernel;
  encodeDeltas32: EncodeKernel;
  encodeDeltas64: EncodeKernel;
  encodeRuns8: EncodeKernel;
  encodeRuns32: EncodeKernel;
  encodeRuns64: EncodeKernel;

  encodeTexts: EncodeKernel;
  encodeDictionary: (
    values: number,
    count: number,
    out: number,
    codes: number,
    table: number,
    slots: number,
  ) => number;

  encodeGorilla32: XorKernel;
  encodeGorilla64: XorKernel;
  encodeChimp32: XorKernel;
  encodeChimp64: XorKernel;
  hasLeast32: SearchKernel;
  hasLeast64: SearchKernel;
  hasNaN32: SearchKernel;
  hasNaN64: SearchKernel;

  scale32: ScaleKernel;
  scale64: ScaleKernel;

  summarizeBooleans: SummaryKernel;
  summarizeInt32: SummaryKernel;
  summarizeInt64: SummaryKernel;
  summarizeFloat32: SummaryKernel;
  summarizeFloat64: SummaryKernel;
  bloomHash: (start: number, length: number, seed: number, isSigned: Flag) => number;

  compressLz4: CompressKernel;
  compressSnappy: CompressKernel;
}

let loading: Promise<EncodeKernels> | undefined;

export function loadEncodeKernels(): Promise<EncodeKernels> {
  loading ??= instantiate<EncodeKernels>(BINARY);
  return loading;
}
