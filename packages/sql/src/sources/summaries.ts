// A source's rows, reduced to a few for each device.
import type { PartSummary } from "@tsfile-js/core/internal";
import { type DataType, Field, type RecordBatch, Schema } from "apache-arrow";
import { type PlainValue, toData } from "../formats/cells/plain-values.js";
import { batchOf, fieldOf, sqlTypeOf } from "../plan/arrow-types.js";
import { BIGINT, decimal, DOUBLE, isIntegral, MAX_PRECISION } from "../plan/types.js";
import { partitionValue } from "./files.js";
import type { TableSource } from "./table-source.js";

export interface Measure {
  readonly kind: "count" | "min" | "max" | "sum";
  readonly field: Field;
}

export interface Summary {
  readonly labels: readonly Field[];
  readonly measures: readonly Measure[];
  /** Otherwise the source's rows are read. Statistics give no sum. */
  readonly usesStatistics: boolean;
}

export function measureField({ kind, field }: Measure): Field {
  const name = `${kind}(${field.name})`;
  if (kind === "count") return fieldOf(name, BIGINT);
  if (kind !== "sum") return new Field(name, field.type, true);
  return fieldOf(name, isIntegral(sqlTypeOf(field)) ? decimal(MAX_PRECISION, 0) : DOUBLE);
}

/** A table of the labels and then the measures. A scan gives all its columns. */
export function summarySource(
  rows: TableSource,
  summary: Summary,
): { source: TableSource; schema: Schema } {
  const { labels, measures, usesStatistics } = summary;
  const schema = new Schema([
    ...labels.map((field) => fieldOf(field.name, sqlTypeOf(field))),
    ...measures.map(measureField),
  ]);
  const read = [...new Set(measures.map(({ field }) => field))];
  const columns = read.map((field) => ({
    name: field.name,
    withExtremes: measures.some((one) => one.field === field && one.kind !== "count"),
  }));
  const request = { labels: labels.map(({ name }) => name), columns, usesStatistics };

  function rowOf({ labels: texts, totals }: PartSummary): PlainValue[] {
    const values = texts.map((text, i) =>
      text === null ? null : partitionValue(text, schema.fields[i]),
    );
    const cells = measures.map(({ kind, field }) => {
      const value = totals[read.indexOf(field)][kind] ?? null;
      return kind === "count" ? BigInt(value ?? 0) : value;
    });
    return [...values, ...cells];
  }

  const source: TableSource = {
    description: `${usesStatistics ? "statistics" : "totals"} of ${rows.description}`,
    acceptsFilter: true,
    givesBuffers: true,
    schema: () => Promise.resolve(schema),
    async *scan({ filter }, signal): AsyncGenerator<RecordBatch> {
      for await (const parts of rows.summarize?.(request, filter, signal) ?? []) {
        const cells = parts.map(rowOf);
        const children = schema.fields.map(({ type }, i) =>
          toData(
            type as DataType,
            cells.map((row) => row[i]),
          ),
        );
        yield batchOf(schema, children, cells.length);
      }
    },
  };
  return { source, schema };
}
