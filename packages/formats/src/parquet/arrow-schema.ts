// Parquet has no metadata for a column, so Arrow's libraries keep their schema in the footer.
import { RecordBatchReader, RecordBatchStreamWriter, type Schema } from "apache-arrow";
import type { KeyValue } from "hyparquet";

const KEY = "ARROW:schema";

export function storeSchema(schema: Schema): KeyValue {
  const bytes = new RecordBatchStreamWriter().reset(undefined, schema).finish().toUint8Array(true);
  return { key: KEY, value: Buffer.from(bytes).toString("base64") };
}

/** Undefined if there is none, or if it has types that this Arrow does not know. */
export function storedSchema(entries: readonly KeyValue[] = []): Schema | undefined {
  const text = entries.find(({ key }) => key === KEY)?.value;
  try {
    return text ? RecordBatchReader.from(Buffer.from(text, "base64")).open().schema : undefined;
  } catch {
    return undefined;
  }
}
