import { type RecordBatch, type Schema, Table } from "apache-arrow";
import { LabelDictionary } from "./arrow/dictionary.js";
import { toBatch } from "./arrow/to-batch.js";
import { toSchema } from "./arrow/to-schema.js";
import { Rows } from "./columns/rows.js";
import { openTsFile } from "./metadata/open-tsfile.js";
import type { ReadOptions } from "./options/read-options.js";
import { resolveOptions } from "./options/settings.js";
import { batchRows } from "./scan/batch-rows.js";
import { openTable } from "./scan/open-table.js";
import { Pacer } from "./scan/pacer.js";
import { openStreams } from "./scan/streams.js";
import type { Source } from "./source/byte-source.js";
import { Input, type ReadContext } from "./source/input.js";
import { openSource } from "./source/open.js";

/** Reads a TsFile into one Arrow table. */
export async function readTsFile(source: Source, options?: ReadOptions): Promise<Table> {
  const batches: RecordBatch[] = [];
  for await (const batch of scanTsFile(source, options)) batches.push(batch);
  return new Table(batches[0].schema, batches);
}

/**
 * Reads a TsFile batch by batch, in bounded memory. A table without rows gives one empty batch, so
 * the schema is always known. Leaving the loop early closes the file.
 */
export async function* scanTsFile(
  source: Source,
  options?: ReadOptions,
): AsyncGenerator<RecordBatch, void, undefined> {
  const settings = resolveOptions(options);
  const context: ReadContext = { signal: settings.signal, bytesRead: 0 };
  const input = new Input(openSource(source), context);
  try {
    const table = await openTable(await openTsFile(input, settings), settings);
    const { query } = table;
    const schema = toSchema(query, settings);
    const labels = query.output.filter((index) => query.layout.columns[index].labelOf);
    const dictionaries = new Map(labels.map((index) => [index, new LabelDictionary()]));

    let isEmpty = true;
    if (settings.limit > 0) {
      const streams = openStreams(table, dictionaries, settings);
      for await (const rows of batchRows(streams, query, settings, new Pacer(settings, context))) {
        isEmpty = false;
        yield toBatch(rows, schema, query.output, dictionaries);
      }
    }
    if (isEmpty) yield toBatch(new Rows(query.types, 0), schema, query.output, dictionaries);
  } finally {
    input.close();
  }
}

/** The schema that reading with these options gives. Only metadata is read. */
export async function inferSchema(source: Source, options?: ReadOptions): Promise<Schema> {
  const settings = resolveOptions(options);
  const input = new Input(openSource(source), { signal: settings.signal, bytesRead: 0 });
  try {
    const { query } = await openTable(await openTsFile(input, settings), settings);
    return toSchema(query, settings);
  } finally {
    input.close();
  }
}
