import { batchOf, emptyBatch } from "@tsfile-js/core/internal/arrow";
import type { InputFile, OpenFile } from "@tsfile-js/core/internal/files";
import { Field, type RecordBatch, Schema } from "apache-arrow";
import {
  type AsyncBuffer,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  snappyUncompress,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { toData } from "../cells/plain-values.js";
import type { InputOptions, InputTable } from "../input-table.js";
import { unreadable } from "../library-errors.js";
import { storedSchema } from "./arrow-schema.js";
import { convertValue, mappingOf } from "./from-parquet-schema.js";

const BATCH_ROWS = 65_536;

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
const asItIs = <Value>(value: Value): Value => value;

const SETTINGS = {
  utf8: false,
  geoparquet: false,
  // The library's own parsers would round times to milliseconds.
  parsers: {
    timestampFromMilliseconds: asItIs,
    timestampFromMicroseconds: asItIs,
    timestampFromNanoseconds: asItIs,
    dateFromDays: asItIs,
    stringFromBytes: (bytes?: Uint8Array) => bytes && utf8.decode(bytes),
    jsonFromBytes: (bytes?: Uint8Array) => bytes && utf8.decode(bytes),
  },
  compressors: {
    ...compressors,
    // The library's default Snappy decoder, in WebAssembly, does not check its input.
    SNAPPY(input: Uint8Array, length: number): Uint8Array {
      const output = new Uint8Array(length);
      snappyUncompress(input, output);
      return output;
    },
  },
};

/** A row group is held in memory while its batches are read. */
export async function openParquet(file: InputFile, options: InputOptions): Promise<InputTable> {
  const opened = await file.open();
  const metadata = await parquetMetadataAsync(bufferOf(opened), SETTINGS)
    .catch((error: unknown) => Promise.reject(unreadable(file.name, "Parquet", error)))
    .finally(() => {
      opened.close();
    });
  const stored = storedSchema(metadata.key_value_metadata);
  const all = parquetSchema(metadata).children.map((node) => ({
    name: node.element.name,
    ...mappingOf(node),
  }));
  const notes = new Map(stored?.fields.map((field) => [field.name, field.metadata]));
  const fields = all.map(({ name, type }) => new Field(name, type, true, notes.get(name)));

  async function* batches(wanted?: readonly string[]): AsyncGenerator<RecordBatch> {
    const isWanted = ({ name }: { name: string }): boolean => wanted?.includes(name) ?? true;
    const columns = all.filter(isWanted);
    const schema = new Schema(fields.filter(isWanted), stored?.metadata);
    if (metadata.num_rows === 0n) yield emptyBatch(schema);
    const source = await file.open();
    try {
      const scan = await parquetScan({ ...SETTINGS, file: bufferOf(source), metadata });
      for (const range of scan.ranges) {
        const values: unknown[][] = [];
        for (const { name } of columns) {
          values.push(Array.from(await scan.readColumn({ ...range, column: name })));
        }
        const rows = range.rowEnd - range.rowStart;
        if (values.some(({ length }) => length !== rows)) throw new Error("a column lacks rows");

        for (let start = 0; start < rows; start += BATCH_ROWS) {
          options.onProgress?.({ fraction: (range.rowStart + start) / Number(metadata.num_rows) });
          const children = columns.map((column, i) => {
            const part = values[i].slice(start, start + BATCH_ROWS);
            return toData(
              column.type,
              part.map((value) => convertValue(column, value)),
            );
          });
          yield batchOf(schema, children, Math.min(BATCH_ROWS, rows - start));
        }
      }
    } catch (error) {
      throw unreadable(file.name, "Parquet", error);
    } finally {
      source.close();
    }
  }
  const rowCount = Number(metadata.num_rows);
  return { schema: new Schema(fields, stored?.metadata), rowCount, choices: [], batches };
}

function bufferOf(file: OpenFile): AsyncBuffer {
  const { byteLength } = file;
  return {
    byteLength,
    slice: async (start, end = byteLength) => new Uint8Array(await file.slice(start, end)).buffer,
  };
}
