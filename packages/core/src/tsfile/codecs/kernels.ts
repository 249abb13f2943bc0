import { BINARY } from "./common.generated.js";
import { instantiate } from "./workspace.js";

/** A WebAssembly boolean. */
type Flag = 0 | 1;

/** Returns whether the input is well formed and gives exactly `size` bytes. */
export type InflateKernel = (start: number, end: number, out: number, size: number) => Flag;

/** The exports of wasm/common, where each is described. */
export interface Kernels {
  countDeltas: (start: number, end: number, valueSize: number) => number;
  decodeDeltas32: (start: number, end: number, out: number) => void;
  decodeDeltas64: (start: number, end: number, out: number) => void;

  decodeGorilla32: (
    start: number,
    end: number,
    count: number,
    scratch: number,
    out: number,
  ) => Flag;
  decodeGorilla64: (
    start: number,
    end: number,
    count: number,
    scratch: number,
    out: number,
  ) => Flag;

  decodeBooleans: (start: number, count: number, out: number) => Flag;
  decodeFixed32: (start: number, count: number, out: number) => void;
  decodeFixed64: (start: number, count: number, out: number) => void;
  decodeVarints32: (start: number, end: number, count: number, out: number) => Flag;
  decodeVarints64: (start: number, end: number, count: number, out: number) => Flag;

  decodeTexts: (
    start: number,
    end: number,
    count: number,
    fixedLengths: Flag,
    out: number,
  ) => number;
  measureEntries: (dictionary: number, entries: number, codes: number, count: number) => number;
  copyEntries: (
    dictionary: number,
    entries: number,
    codes: number,
    count: number,
    out: number,
  ) => void;

  countRuns: (start: number, end: number, valueSize: number) => number;
  decodeRuns: (start: number, end: number, valueSize: number, out: number) => void;

  unscale32: (at: number, count: number, scale: number, scaled: number, raw: number) => void;
  unscale64: (at: number, count: number, scale: number, scaled: number, raw: number) => void;

  holdsRun: (start: number, end: number, run: number, length: number) => Flag;

  inflateLz4: InflateKernel;
  inflateLzo: InflateKernel;
  inflateSnappy: InflateKernel;
}

let loading: Promise<Kernels> | undefined;

export function loadKernels(): Promise<Kernels> {
  loading ??= instantiate<Kernels>(BINARY);
  return loading;
}
