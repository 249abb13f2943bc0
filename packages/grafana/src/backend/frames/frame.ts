// Grafana's frames are Arrow files with a few of Arrow's types.
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { type Data, Field, RecordBatchFileWriter, Schema } from "apache-arrow";

export interface Notice {
  readonly severity: "info" | "warning";
  readonly text: string;
}

export interface FrameColumn {
  readonly name: string;
  readonly labels?: Readonly<Record<string, string>>;
  /** The column's values, as one Arrow chunk for each batch. */
  readonly chunks: readonly Data[];
}

export interface Frame {
  readonly columns: readonly FrameColumn[];
}

export interface Result {
  readonly frames: readonly Frame[];
  readonly notices: readonly Notice[];
}

/** Alerting takes only a frame without fields for No Data. With fields, it is an empty series. */
export const NO_DATA: Frame = { columns: [] };

export function encodeFrame({ columns }: Frame, refId: string, meta: object): Uint8Array {
  const fields = columns.map(({ name, labels, chunks }) => {
    const isNullable = chunks.some(({ nullCount }) => nullCount > 0);
    const metadata = new Map(labels ? [["labels", JSON.stringify(labels)]] : []);
    return new Field(name, chunks[0].type, isNullable, metadata);
  });
  const schema = new Schema(fields, new Map(Object.entries({ refId, meta: JSON.stringify(meta) })));
  const writer = new RecordBatchFileWriter().reset(undefined, schema);
  for (const [index, { length }] of columns.at(0)?.chunks.entries() ?? []) {
    const children = columns.map(({ chunks }) => chunks[index]);
    writer.write(batchOf(schema, children, length));
  }
  return writer.finish().toUint8Array(true);
}

export function info(text: string): Notice {
  return { severity: "info", text };
}

export function warning(text: string): Notice {
  return { severity: "warning", text };
}

export function roundingNotices(rounded: ReadonlyMap<string, string>): Notice[] {
  return Array.from(rounded, ([name, value]) =>
    warning(
      `Column ${name} loses digits, such as those of ${value}. Cast it to text to keep them.`,
    ),
  );
}
