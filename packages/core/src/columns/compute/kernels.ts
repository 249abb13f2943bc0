// The exports of wasm/compute, where each is described. Most arguments are addresses in an arena.

/** Returns 0 if a row that is `live` has no result. */
export type Operate = (a: number, b: number, count: number, out: number, live: number) => 0 | 1;

export type Convert = (values: number, count: number, out: number) => void;

export type Accumulate = (
  x: number,
  xValid: number,
  y: number,
  yValid: number,
  states: number,
) => void;

type Slide = (
  fold: number,
  values: number,
  valid: number,
  starts: number,
  ends: number,
  count: number,
  tails: number,
  out: number,
) => void;

type OfBoth = "add" | "subtract" | "multiply" | "less" | "equal" | "shorten";
type OfDoubles = "divide" | "abs" | "sqrt" | "floor" | "ceil" | "round" | "truncate" | "whole";
type OfLongs = "div" | "floorDiv" | "remainder" | "least" | "widen";

export type OperationKernel = `${OfBoth | OfDoubles}Doubles` | `${OfBoth | OfLongs}Longs`;

export type AggregateKernel =
  `${"sum" | "min" | "max"}${"Longs" | "Doubles"}` | "count" | "first" | "last" | "moments";

export interface ComputeKernels
  extends
    Record<OperationKernel, Operate>,
    Record<AggregateKernel, Accumulate>,
    Record<`${"from" | "to"}${"Bytes" | "Ints" | "Floats"}` | "not", Convert>,
    Record<"slideDoubles" | "slideLongs", Slide> {
  fillLongs(value: bigint, count: number, out: number): void;
  fillDoubles(value: number, count: number, out: number): void;
  listRows(flags: number, count: number, rows: number): number;
  take(values: number, rows: number, count: number, out: number): void;
  and(left: number, right: number, count: number, out: number): void;
  or(left: number, right: number, count: number, out: number): void;
  choose(flags: number, then: number, otherwise: number, count: number, out: number): void;

  findRuns(keys: number, keyCount: number, count: number, marks: number, ends: number): number;
  findGroups(
    keys: number,
    keyCount: number,
    label: number,
    ends: number,
    runs: number,
    slots: number,
    slotCount: number,
    words: number,
    groupCount: number,
    groups: number,
  ): number;
  rehash(words: number, keyCount: number, groups: number, slots: number, slotCount: number): void;
  useRuns(ends: number, groups: number, runs: number): void;
  takeWords(states: number, word: number, count: number, out: number): void;

  rowsAhead(offset: number, count: number, out: number): void;
  timesAhead(times: number, offset: bigint, count: number, out: number): void;
  frameEdges(bounds: number, step: number, count: number, out: number): void;
  countFrames(
    valid: number,
    starts: number,
    ends: number,
    count: number,
    totals: number,
    out: number,
  ): void;
}
