// Columns in the form that the kernels take, and the way there and back.

import { type DataType, type StoredType, widthOf } from "../../base/types.js";
import type { Column } from "../column.js";
import type { Arena } from "./arena.js";
import type { Convert } from "./kernels.js";

/** The rows of a column in an arena, eight bytes each: doubles, or longs. True is 1, false 0. */
export interface Vector {
  readonly isDouble: boolean;
  readonly values: number;
  /** The address of a truth value for each row, or 0 if none is null. A null row holds anything. */
  readonly valid: number;
}

/** Rows that are computed on together. A column may be decoded only when it is asked for. */
export interface Batch {
  readonly count: number;
  column(position: number): Vector;
}

export function isDoubleType(type: StoredType): boolean {
  return type === "DOUBLE" || type === "FLOAT";
}

export function constantVector(
  arena: Arena,
  isDouble: boolean,
  value: bigint | number | boolean | null,
  count: number,
): Vector {
  const values = arena.rows(count);
  if (isDouble) arena.kernels.fillDoubles(Number(value), count, values);
  else arena.kernels.fillLongs(BigInt(value ?? 0), count, values);
  // The zeros of a null also serve as its validity.
  return { isDouble, values, valid: value === null ? values : 0 };
}

/** Takes values as a decoder or a column lays them out. Of text, only the validity is kept. */
export function toVector(
  arena: Arena,
  type: DataType,
  bytes: Uint8Array,
  count: number,
  valid?: Uint8Array,
): Vector {
  const { kernels } = arena;
  const widened = (narrow: Uint8Array, convert: Convert): number => {
    const out = arena.rows(count);
    convert(arena.store(narrow), count, out);
    return out;
  };
  const width = widthOf(type);
  let values: number;
  if (width === 8) values = arena.store(bytes);
  else if (width === 4)
    values = widened(bytes, kernels[type === "FLOAT" ? "fromFloats" : "fromInts"]);
  else values = width === 1 ? widened(bytes, kernels.fromBytes) : arena.rows(count);
  return {
    isDouble: isDoubleType(type),
    values,
    valid: valid ? widened(valid, kernels.fromBytes) : 0,
  };
}

export function fromColumn(arena: Arena, column: Column, start: number, end: number): Vector {
  const { type, bytes, width, valid } = column;
  const values = bytes.subarray(start * width, end * width);
  return toVector(arena, type, values, end - start, valid?.subarray(start, end));
}

/** The column's type must hold the values. */
export function appendVector(arena: Arena, into: Column, vector: Vector, count: number): void {
  const { kernels } = arena;
  const { width, type } = into;
  let { values } = vector;
  let flags = 0;
  if (vector.valid) {
    // A column's null rows hold zeros.
    const zeros = constantVector(arena, false, 0n, count).values;
    kernels.choose(vector.valid, values, zeros, count, zeros);
    values = zeros;
    flags = arena.allocate(count);
    kernels.toBytes(vector.valid, count, flags);
  }
  if (width < 8) {
    const narrow = arena.allocate(width * count);
    const ofFour = type === "FLOAT" ? kernels.toFloats : kernels.toInts;
    (width === 1 ? kernels.toBytes : ofFour)(values, count, narrow);
    values = narrow;
  }
  const { bytes } = arena;
  const valid = flags ? bytes.subarray(flags, flags + count) : undefined;
  into.appendValues(bytes.subarray(values, values + width * count), count, valid);
}

/** The listed rows of a vector. */
export function takeRows(arena: Arena, vector: Vector, rows: number, count: number): Vector {
  const take = (source: number): number => {
    const out = arena.rows(count);
    arena.kernels.take(source, rows, count, out);
    return out;
  };
  const { isDouble, values, valid } = vector;
  return { isDouble, values: take(values), valid: valid && take(valid) };
}

/** A batch whose columns are each made once, when they are first asked for. */
export class LazyBatch implements Batch {
  readonly count: number;
  private readonly make: (position: number) => Vector;
  private readonly made: (Vector | undefined)[] = [];

  constructor(count: number, make: (position: number) => Vector) {
    this.count = count;
    this.make = make;
  }

  column(position: number): Vector {
    return (this.made[position] ??= this.make(position));
  }
}

/** The listed rows of a batch. */
export function selectRows(arena: Arena, batch: Batch, rows: number, count: number): Batch {
  if (count === batch.count) return batch;
  return new LazyBatch(count, (position) => takeRows(arena, batch.column(position), rows, count));
}

/** The rows from `start` up to `end`, without a copy. */
export function sliceRows(batch: Batch, start: number, end: number): Batch {
  return {
    count: Math.max(end - start, 0),
    column(position) {
      const { isDouble, values, valid } = batch.column(position);
      return { isDouble, values: values + 8 * start, valid: valid && valid + 8 * start };
    },
  };
}
