// Finds one row that adds to an aggregate exactly what a span's rows would.

import type { DataType, StoredType } from "../../base/types.js";
import type { AggregateFunction } from "../../columns/compute/accumulators.js";
import { isDoubleType } from "../../columns/compute/vectors.js";
import { TIME } from "../../columns/rows.js";
import { fitsIn } from "../../tsfile/widening.js";
import { boundsOf, isLossless } from "../plan/bounds.js";
import type { Span, SpanValues } from "./span.js";

/** A DATE is days since 1970. */
type Value = number | bigint | null;

/** The aggregate's two arguments in that row. For `count`, x is the count. */
export interface StandIn {
  readonly x: Value;
  readonly y: Value;
}

/** Undefined if the statistics do not tell. */
export type FromStatistics = (span: Span) => StandIn | undefined;

export interface Argument {
  readonly column: number;
  readonly type: DataType;
}

const NOTHING: StandIn = { x: null, y: null };
const NUMBERS: readonly StoredType[] = ["INT32", "INT64", "TIMESTAMP", "FLOAT", "DOUBLE"];

/** The arguments are bare columns. An aggregate with one has it twice. */
export function statisticsReader(
  name: AggregateFunction,
  x: Argument,
  y: Argument,
): FromStatistics | undefined {
  const isAlone = x.column === y.column;
  const isLate = name === "max" || name === "last";
  if (name === "count") {
    return (span) => {
      const statistics = x.column === TIME ? span.time : span.valuesOf(x.column)?.statistics;
      return { x: statistics?.count ?? 0, y: null };
    };
  }
  if (name === "moments" || name === "values") return undefined;
  if (y.column === TIME) return name === "sum" ? undefined : (span) => edgeRow(span, x, isLate);
  if (!isAlone) return undefined;

  return (span) => {
    const values = span.valuesOf(x.column);
    if (!values) return NOTHING;
    let value: Value | undefined;
    if (name === "sum") value = sumOf(values, x.type);
    else if (name === "min" || name === "max") value = exactBounds(values, x.type)?.[name];
    else value = edgeValue(values, x.type, isLate);
    return value === undefined ? undefined : { x: value, y: value };
  };
}

/** Without the encoding, which only a chunk's header has, floats may have been rounded. */
function exactBounds(
  { statistics, type, encoding = "RLE" }: SpanValues,
  columnType: DataType,
): Record<"min" | "max", number | bigint> | undefined {
  if (!isLossless(type, encoding) || !(type === "DATE" || NUMBERS.includes(type))) return undefined;
  return boundsOf(statistics, type, columnType, encoding) as ReturnType<typeof exactBounds>;
}

function sumOf(values: SpanValues, columnType: DataType): Value | undefined {
  const bounds = exactBounds(values, columnType);
  const { sum } = values.statistics.values();
  if (!bounds || typeof sum !== "number") return bounds && sum;
  if (isDoubleType(values.type)) return sum;
  // Longs are summed in a double, which is exact only while every sum on the way is small.
  const largest = Math.max(-Number(bounds.min), Number(bounds.max));
  return largest * values.statistics.count < 2 ** 53 ? sum : undefined;
}

function edgeValue(values: SpanValues, columnType: DataType, isLate: boolean): Value | undefined {
  const { statistics, type, encoding = "RLE" } = values;
  if (!NUMBERS.includes(type) || !fitsIn(type, columnType) || !isLossless(type, encoding)) {
    return undefined;
  }
  return statistics.values()[isLate ? "last" : "first"] as number | bigint | undefined;
}

/** The span's first or last row: a column's value, and the time. */
function edgeRow(span: Span, { column, type }: Argument, isLate: boolean): StandIn | undefined {
  const side = isLate ? "end" : "start";
  const time = span.time[side];
  if (column === TIME) return { x: time, y: time };
  const values = span.valuesOf(column);
  const value = values?.statistics[side] === time ? edgeValue(values, type, isLate) : null;
  return value === undefined ? undefined : { x: value, y: time };
}
