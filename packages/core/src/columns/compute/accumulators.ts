// The running state of one aggregate for every group.

import type { Column } from "../column.js";
import type { Arena } from "./arena.js";
import type { Runs } from "./group-table.js";
import type { Accumulate, AggregateKernel } from "./kernels.js";
import { Doubles, selectRank } from "./select.js";
import { appendVector, isDoubleType, type Vector } from "./vectors.js";

export type AggregateFunction =
  | "count"
  /** That of longs has 128 bits. */
  | "sum"
  // With a second argument, these give the first argument of the row in which that is extreme.
  | "min"
  | "max"
  // With a second argument, these pass over the rows in which that is null.
  | "first"
  | "last"
  /** The value of some row, for what is the same throughout a group. */
  | "any"
  /** The count, two means and the co-moment, of the rows in which no argument of 2 or 3 is null. */
  | "moments"
  /** All the values of a double, for quantiles. */
  | "values";

/** Which of an accumulator's results is wanted. */
export type ResultPart =
  | { readonly moment: "count" | "co-moment" | "first mean" | "second mean" }
  | { readonly quantile: number; readonly isDiscrete: boolean };

export interface Accumulator {
  reserve(groups: number): void;
  add(runs: Runs, x: Vector, y: Vector): void;
  appendResults(into: Column, groups: number, part: ResultPart | undefined): void;
  clear(): void;
}

const STATE_BYTES = 32;
const MOMENT_WORDS = ["count", "co-moment", "first mean", "second mean"];

/** Keeps its states in the arena, as wasm/compute/accumulate.ts lays them out. */
export class KernelAccumulator implements Accumulator {
  private readonly arena: Arena;
  private readonly name: Exclude<AggregateFunction, "values">;
  private kernel: Accumulate | undefined;
  private states = 0;
  private capacity = 0;

  constructor(arena: Arena, name: KernelAccumulator["name"]) {
    this.arena = arena;
    this.name = name;
  }

  reserve(groups: number): void {
    if (groups <= this.capacity) return;
    const used = STATE_BYTES * this.capacity;
    this.capacity = Math.max(groups, 4 * this.capacity, 16);
    this.states = this.arena.keep(STATE_BYTES * this.capacity, this.states, used);
    this.arena.bytes.fill(0, this.states + used, this.states + STATE_BYTES * this.capacity);
  }

  add({ ends, groups, count }: Runs, x: Vector, y: Vector): void {
    const { kernels } = this.arena;
    this.kernel ??= kernels[kernelName(this.name, y)];
    kernels.useRuns(ends, groups, count);
    this.kernel(x.values, x.valid, y.values, y.valid, this.states);
  }

  appendResults(into: Column, groups: number, part: ResultPart | undefined): void {
    const { arena } = this;
    const word = (index: number): number => {
      const out = arena.rows(groups);
      arena.kernels.takeWords(this.states, index, groups, out);
      return out;
    };
    const isDouble = isDoubleType(into.type);
    if (part && "moment" in part) {
      const values = word(MOMENT_WORDS.indexOf(part.moment));
      appendVector(arena, into, { isDouble, values, valid: 0 }, groups);
    } else if (into.width === 0) {
      this.appendWideSums(into, groups);
    } else {
      const valid = this.name === "count" ? 0 : word(0);
      appendVector(arena, into, { isDouble, values: word(1), valid }, groups);
    }
  }

  clear(): void {
    this.arena.bytes.fill(0, this.states, this.states + STATE_BYTES * this.capacity);
  }

  /** Each sum becomes sixteen bytes, the lowest first. */
  private appendWideSums(into: Column, groups: number): void {
    const { ints } = this.arena;
    const sums = new Int32Array(4 * groups);
    const offsets = new Int32Array(groups + 1);
    const valid = new Uint8Array(groups);
    for (let group = 0, state = this.states / 4; group < groups; group++, state += 8) {
      valid[group] = ints[state];
      sums[4 * group] = ints[state + 2];
      sums[4 * group + 1] = ints[state + 4];
      sums[4 * group + 2] = ints[state + 5];
      sums[4 * group + 3] = ints[state + 5] >> 31;
      offsets[group + 1] = 16 * (group + 1);
    }
    into.appendTexts(offsets, new Uint8Array(sums.buffer), valid);
  }
}

function kernelName(name: KernelAccumulator["name"], { isDouble }: Vector): AggregateKernel {
  if (name === "any") return "first";
  const isTyped = name === "sum" || name === "min" || name === "max";
  return isTyped ? `${name}${isDouble ? "Doubles" : "Longs"}` : name;
}

/** The numbers of a group, and how many NaNs rank above them. */
interface Sample {
  readonly numbers: Doubles;
  nans: number;
}

/** Keeps every value, so a group's rows must all pass through one task. */
export class QuantileAccumulator implements Accumulator {
  private readonly arena: Arena;
  /** Their memory serves the next groups too. */
  private readonly samples: Sample[] = [];
  private used = 0;

  constructor(arena: Arena) {
    this.arena = arena;
  }

  reserve(groups: number): void {
    while (this.samples.length < groups) this.samples.push({ numbers: new Doubles(), nans: 0 });
    this.used = groups;
  }

  add({ ends, groups, count }: Runs, { values, valid }: Vector): void {
    const { ints, doubles } = this.arena;
    for (let run = 0, row = 0; run < count; run++) {
      const end = ints[(ends >> 2) + run];
      const sample = this.samples[ints[(groups >> 2) + run]];
      const into = sample.numbers.reserve(end - row);
      let { length } = sample.numbers;
      for (; row < end; row++) {
        if (valid !== 0 && ints[(valid >> 2) + 2 * row] === 0) continue;
        const value = doubles[(values >> 3) + row];
        if (Number.isNaN(value)) sample.nans++;
        else into[length++] = value;
      }
      sample.numbers.length = length;
    }
  }

  appendResults(into: Column, groups: number, part: ResultPart | undefined): void {
    if (!part || !("quantile" in part)) return;
    const results = new Float64Array(groups);
    const valid = new Uint8Array(groups);
    for (let group = 0; group < groups; group++) {
      const { numbers, nans } = this.samples[group];
      if (numbers.length + nans === 0) continue;
      valid[group] = 1;
      results[group] = quantileOf(numbers.values, nans, part.quantile, part.isDiscrete);
    }
    into.appendValues(new Uint8Array(results.buffer), groups, valid);
  }

  clear(): void {
    for (const sample of this.samples.slice(0, this.used)) sample.numbers.length = sample.nans = 0;
    this.used = 0;
  }
}

function quantileOf(
  numbers: Float64Array,
  nans: number,
  fraction: number,
  isDiscrete: boolean,
): number {
  const count = numbers.length + nans;
  const place = isDiscrete ? Math.max(Math.ceil(fraction * count), 1) - 1 : fraction * (count - 1);
  if (Math.ceil(place) >= numbers.length) return NaN;
  const rank = Math.floor(place);
  selectRank(numbers, rank);
  if (rank === place) return numbers[rank];
  let next = Infinity;
  for (let i = rank + 1; i < numbers.length; i++) if (numbers[i] < next) next = numbers[i];
  return numbers[rank] * (1 - (place - rank)) + next * (place - rank);
}
