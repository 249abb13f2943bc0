import * as arrow from "apache-arrow";
import type { WriteData } from "../../src/columns/arrow/from-batches.js";
import type { WriteOptions } from "../../src/index.js";
import { openDestination } from "../../src/storage/schemes.js";
import { writeToDestination } from "../../src/write/write.js";
import { resolveWriteOptions } from "../../src/write/write-settings.js";

type ColumnSpec = [type: arrow.DataType, values: unknown[], metadata?: Record<string, string>];

export const [INT, LONG, DOUBLE, TEXT] = [
  new arrow.Int32(),
  new arrow.Int64(),
  new arrow.Float64(),
  new arrow.Utf8(),
];

export function tableOf(columns: Record<string, ColumnSpec>) {
  const specs = Object.entries(columns);
  const fields = specs.map(
    ([name, [type, , metadata = {}]]) =>
      new arrow.Field(name, type, true, new Map(Object.entries(metadata))),
  );
  const children = specs.map(([, [type, values]]) => arrow.vectorFromArray(values, type).data[0]);
  const data = arrow.makeData({ type: new arrow.Struct(fields), children });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data));
}

export function times(...values: number[]): ColumnSpec {
  return [LONG, values.map(BigInt)];
}

/** Writes to memory. A small `bufferBytes` makes a few rows behave like a stream larger than it. */
export async function write(data: WriteData, options: WriteOptions = {}, bufferBytes?: number) {
  const warnings: string[] = [];
  const settings = resolveWriteOptions({
    ...options,
    onWarning: ({ code, message }) => warnings.push(`${code}: ${message}`),
  });
  const summary = await writeToDestination(data, await openDestination(null), {
    ...settings,
    bufferBytes: bufferBytes ?? settings.bufferBytes,
  });
  return { ...(summary as typeof summary & { bytes: Uint8Array }), warnings };
}
