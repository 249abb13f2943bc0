import { type Field, type Schema, Type } from "apache-arrow";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { fromData, type PlainValue } from "../cells/plain-values.js";
import type { Batches } from "../cells/rows.js";
import { storeSchema } from "./arrow-schema.js";
import { isInSeconds, toParquetSchema, valueTypeOf } from "./to-parquet-schema.js";

/** The library takes each value as an object, so a row group is kept small. */
const GROUP_CELLS = 2 ** 20;

export async function* parquetChunks(batches: Batches): AsyncGenerator<Uint8Array> {
  let file: ParquetFile | undefined;
  for await (const batch of batches) {
    file ??= new ParquetFile(batch.schema);
    for (let start = 0; start < batch.numRows;) {
      const length = Math.min(file.room, batch.numRows - start);
      await file.add(batch.data.children.map((data) => fromData(data.slice(start, length))));
      start += length;
      yield file.take();
    }
  }
  if (file) yield await file.finish();
}

class ParquetFile {
  private readonly fields: readonly Field[];
  private readonly bytes = new ByteWriter();
  private readonly writer: ParquetWriter;
  private readonly groupRows: number;
  private parts: PlainValue[][][] = [];
  private rows = 0;

  constructor(schema: Schema) {
    this.fields = schema.fields;
    this.groupRows = Math.ceil(GROUP_CELLS / Math.max(schema.fields.length, 4));
    this.writer = new ParquetWriter({
      writer: this.bytes,
      schema: toParquetSchema(schema),
      kvMetadata: [storeSchema(schema)],
    });
  }

  get room(): number {
    return this.groupRows - this.rows;
  }

  async add(columns: PlainValue[][]): Promise<void> {
    this.parts.push(columns);
    this.rows += columns.at(0)?.length ?? 0;
    if (this.room === 0) await this.flush();
  }

  /** The bytes that have been made since the last call. */
  take(): Uint8Array {
    const taken = this.bytes.getBytes().slice();
    this.bytes.index = 0;
    return taken;
  }

  async finish(): Promise<Uint8Array> {
    await this.flush();
    await this.writer.finish();
    return this.take();
  }

  private async flush(): Promise<void> {
    const columnData = this.fields.map((field, index) => ({
      name: field.name,
      data: this.parts.flatMap((part) => part[index].map(converterOf(field))),
      // The library's dictionary encoding would turn -0 into 0.
      encoding: hasFloats(field) ? ("PLAIN" as const) : undefined,
    }));
    await this.writer.write({ columnData, rowGroupSize: this.groupRows });
    this.parts = [];
    this.rows = 0;
  }
}

function hasFloats(field: Field): boolean {
  const type = valueTypeOf(field);
  return (
    type.typeId === Type.Float || ((type.children as Field[] | null)?.some(hasFloats) ?? false)
  );
}

function converterOf(field: Field): (value: PlainValue) => unknown {
  const type = valueTypeOf(field);
  if (isInSeconds(type)) return (value) => (value === null ? null : 1000n * (value as bigint));
  const children = (type.children as Field[] | null) ?? [];
  if (children.length === 0) return (value) => value;

  const converters = children.map(converterOf);
  return (value) => {
    if (!Array.isArray(value)) return null;
    if (type.typeId !== Type.Struct) return value.map(converters[0]);
    return Object.fromEntries(children.map(({ name }, i) => [name, converters[i](value[i])]));
  };
}
