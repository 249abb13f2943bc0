import type { PartSummary } from "@tsfile-js/core/internal";
import { type DataType, Field, type RecordBatch, Schema } from "apache-arrow";
import { type PlainValue, toData } from "../formats/cells/plain-values.js";
import { batchOf, fieldOf, sqlTypeOf } from "../plan/arrow-types.js";
import { BIGINT } from "../plan/types.js";
import { partitionValue } from "./files.js";
import type { TableSource } from "./table-source.js";

export interface Measure {
  readonly kind: "count" | "min" | "max";
  readonly field: Field;
}

/** A source's summaries as a table of the labels and then the measures. It gives all of them. */
export function summarySource(
  { description, summarize }: TableSource,
  labels: readonly Field[],
  measures: readonly Measure[],
): { source: TableSource; schema: Schema } {
  const schema = new Schema([
    ...labels.map((field) => fieldOf(field.name, sqlTypeOf(field))),
    ...measures.map(({ kind, field }) => {
      const name = `${kind}(${field.name})`;
      return kind === "count" ? fieldOf(name, BIGINT) : new Field(name, field.type, true);
    }),
  ]);
  const read = [...new Set(measures.map(({ field }) => field))];
  const columns = read.map((field) => ({
    name: field.name,
    withExtremes: measures.some((one) => one.field === field && one.kind !== "count"),
  }));

  function rowOf({ labels: texts, totals }: PartSummary): PlainValue[] {
    const values = measures.map(({ kind, field }) => {
      const value = totals[read.indexOf(field)][kind] ?? null;
      return kind === "count" ? BigInt(value ?? 0) : value;
    });
    return [
      ...texts.map((text, i) => (text === null ? null : partitionValue(text, labels[i]))),
      ...values,
    ];
  }

  const source: TableSource = {
    description: `statistics of ${description}`,
    acceptsFilter: true,
    givesBuffers: true,
    schema: () => Promise.resolve(schema),
    async *scan({ filter }, signal): AsyncGenerator<RecordBatch> {
      const request = { labels: labels.map(({ name }) => name), columns };
      for await (const parts of summarize?.(request, filter, signal) ?? []) {
        const rows = parts.map(rowOf);
        const children = schema.fields.map(({ type }, i) =>
          toData(
            type as DataType,
            rows.map((row) => row[i]),
          ),
        );
        yield batchOf(schema, children, rows.length);
      }
    },
  };
  return { source, schema };
}
