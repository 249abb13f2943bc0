// A source's rows, reduced to a few for each device.
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { type PlainValue, toData } from "@tsfile-js/formats/internal/values";
import { type DataType, Field, type RecordBatch, Schema } from "apache-arrow";
import { fieldOf, sqlTypeOf } from "../types/arrow-types.js";
import { BIGINT, decimal, DOUBLE, isIntegral, MAX_PRECISION } from "../types/sql-types.js";

export interface Measure {
  readonly kind: "count" | "min" | "max" | "sum";
  readonly field: Field;
}

/** The times that give one number when they are divided by `width` and rounded. */
export interface Bucket {
  readonly width: bigint;
  /** `as double` rounds down too, but after a division of doubles. */
  readonly rounding: "down" | "towards zero" | "as double";
}

export interface Summary {
  /** With buckets the time is among them, and any of a group's times stands for all. */
  readonly labels: readonly Field[];
  readonly buckets: readonly Bucket[];
  readonly measures: readonly Measure[];
}

export function measureField({ kind, field }: Measure): Field {
  const name = `${kind}(${field.name})`;
  if (kind === "count") return fieldOf(name, BIGINT);
  if (kind !== "sum") return new Field(name, field.type, true);
  return fieldOf(name, isIntegral(sqlTypeOf(field)) ? decimal(MAX_PRECISION, 0) : DOUBLE);
}

/** The labels and then the measures. */
export function summarySchema({ labels, measures }: Summary): Schema {
  return new Schema([
    ...labels.map((field) => fieldOf(field.name, sqlTypeOf(field))),
    ...measures.map(measureField),
  ]);
}

export function summaryBatch(
  schema: Schema,
  rows: readonly (readonly PlainValue[])[],
): RecordBatch {
  const children = schema.fields.map(({ type }, i) =>
    toData(
      type as DataType,
      rows.map((row) => row[i]),
    ),
  );
  return batchOf(schema, children, rows.length);
}
