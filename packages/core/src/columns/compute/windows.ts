// Window functions over all the rows of a partition, in the order of time.

import { TIME } from "../rows.js";
import type { Arena } from "./arena.js";
import { type Evaluator, overflow } from "./evaluate.js";
import type { Expression } from "./expression.js";
import { type Batch, constantVector, takeRows, type Vector } from "./vectors.js";

export interface WindowFunction {
  /** `first` and `last` give the value of the frame's first and last row, even a null. */
  readonly name: "count" | "sum" | "min" | "max" | "first" | "last";
  readonly argument: Expression;
  readonly frame: Frame;
  /** Makes `first` and `last` pass over the rows without a value. */
  readonly ignoresNulls?: boolean | undefined;
}

/** Both ends are included, and count from the current row. A missing one is unbounded. */
export interface Frame {
  readonly unit: "rows" | "time";
  readonly start?: bigint | undefined;
  readonly end?: bigint | undefined;
}

const FOLDS = ["sum", "min", "max"];

export function computeWindow(
  evaluator: Evaluator,
  { name, frame, ignoresNulls }: WindowFunction,
  argument: Vector,
  batch: Batch,
): Vector {
  const { arena } = evaluator;
  const { kernels } = arena;
  const { count } = batch;
  const starts = rowsAt(arena, batch, frame.unit, frame.start, -count);
  const ends = rowsAt(
    arena,
    batch,
    frame.unit,
    frame.end === undefined ? undefined : frame.end + 1n,
    count,
  );
  const scratch = arena.rows(count);

  const takesEdge = name === "first" || name === "last";
  const counts = arena.rows(count);
  const valid = takesEdge && !ignoresNulls ? 0 : argument.valid;
  kernels.countFrames(valid, starts, ends, count, scratch, counts);
  if (name === "count") return { isDouble: false, values: counts, valid: 0 };

  const hasValue = constantVector(arena, false, 0n, count).values;
  kernels.lessLongs(hasValue, counts, count, hasValue, 0);
  if (takesEdge) {
    if (name === "first") kernels.frameEdges(starts, 0, count, scratch);
    else kernels.frameEdges(ends, -1, count, scratch);
    if (valid) skipNulls(arena, valid, name, count, scratch);
    const edge = takeRows(arena, argument, scratch, count);
    return { ...edge, valid: evaluator.both(edge.valid, hasValue, count) };
  }

  const slide = ({ isDouble, values, valid }: Vector): Vector => {
    const out = arena.rows(count);
    const kernel = isDouble ? kernels.slideDoubles : kernels.slideLongs;
    kernel(FOLDS.indexOf(name), values, valid, starts, ends, count, scratch, out);
    return { isDouble, values: out, valid: hasValue };
  };
  const result = slide(argument);
  if (name === "sum" && !argument.isDouble) {
    checkSums(arena, widen(arena, result, count), slide(widen(arena, argument, count)), count);
  }
  return result;
}

/** Moves each entry of an ascending list of rows inwards, to the nearest row that has a value. */
function skipNulls(
  { ints }: Arena,
  valid: number,
  edge: "first" | "last",
  count: number,
  list: number,
): void {
  const rows = ints.subarray(list / 4, list / 4 + count);
  // A flag takes eight bytes, of which the first four tell it.
  const flags = ints.subarray(valid / 4, valid / 4 + 2 * count);
  if (edge === "first") {
    for (let i = 0, row = 0; i < count; i++) {
      row = Math.max(row, rows[i]);
      while (row < count - 1 && flags[2 * row] === 0) row++;
      rows[i] = row;
    }
    return;
  }
  for (let i = count - 1, row = count - 1; i >= 0; i--) {
    row = Math.min(row, rows[i]);
    while (row > 0 && flags[2 * row] === 0) row--;
    rows[i] = row;
  }
}

/** For each row, the first that lies at least `offset` ahead. `unbounded` is a count of rows. */
function rowsAt(
  arena: Arena,
  batch: Batch,
  unit: Frame["unit"],
  offset: bigint | undefined,
  unbounded: number,
): number {
  const { count } = batch;
  const rows = arena.allocate(4 * count);
  if (offset !== undefined && unit === "time") {
    arena.kernels.timesAhead(batch.column(TIME).values, offset, count, rows);
  } else {
    const steps = Math.max(Math.min(Number(offset ?? unbounded), count), -count);
    arena.kernels.rowsAhead(steps, count, rows);
  }
  return rows;
}

function widen(arena: Arena, { values, valid }: Vector, count: number): Vector {
  const out = arena.rows(count);
  arena.kernels.widenLongs(values, values, count, out, 0);
  return { isDouble: true, values: out, valid };
}

/** A sum of longs that has wrapped around lies far from the same sum of doubles. */
function checkSums({ doubles }: Arena, wrapped: Vector, rounded: Vector, count: number): void {
  const [left, right] = [wrapped.values / 8, rounded.values / 8];
  for (let row = 0; row < count; row++) {
    if (Math.abs(doubles[left + row] - doubles[right + row]) > 2 ** 62) throw overflow();
  }
}
