import { type RecordBatch, type Schema, Table } from "apache-arrow";
import { LabelDictionary } from "../columns/arrow/dictionary.js";
import { toBatch } from "../columns/arrow/to-batch.js";
import { Rows } from "../columns/rows.js";
import type { Source } from "../storage/byte-source.js";
import { Buckets } from "./plan/buckets.js";
import type { ReadOptions } from "./read-options.js";
import { resolveOptions } from "./read-settings.js";
import { batchRows } from "./scan/batch-rows.js";
import { closedRange } from "./scan/data-range.js";
import { openStreams } from "./scan/streams.js";
import { hasDictionary } from "./table/layout.js";
import { OpenFiles } from "./table/open-files.js";
import { openTable } from "./table/open-table.js";
import { Pacer } from "./table/pacer.js";
import { toSchema } from "./table/schema.js";

/** Reads one or many TsFiles into one Arrow table. */
export async function readTsFile(source: Source, options?: ReadOptions): Promise<Table> {
  const batches: RecordBatch[] = [];
  for await (const batch of scanTsFile(source, options)) batches.push(batch);
  return new Table(batches[0].schema, batches);
}

/**
 * Reads batch by batch, in bounded memory. A table without rows gives one empty batch, so
 * the schema is always known. Leaving the loop early closes the files.
 */
export async function* scanTsFile(
  source: Source,
  options?: ReadOptions,
): AsyncGenerator<RecordBatch, void, undefined> {
  const settings = resolveOptions(options);
  const files = new OpenFiles(settings);
  const pacer = new Pacer(settings, files);
  try {
    const table = await openTable(source, settings, files, pacer);
    const { query } = table;
    const schema = toSchema(query, settings);
    const texts = query.labels.filter((index) => hasDictionary(query.layout.columns[index]));
    const dictionaries = new Map(texts.map((index) => [index, new LabelDictionary()]));

    let isEmpty = true;
    if (settings.limit > 0) {
      const { downsample } = settings;
      const buckets = downsample
        ? new Buckets(await closedRange(table, settings, pacer), downsample)
        : undefined;
      const streams = openStreams({ table, settings, dictionaries, buckets });
      for await (const rows of batchRows(streams, query, settings, pacer)) {
        isEmpty = false;
        yield toBatch(rows, schema, query.output, dictionaries);
      }
    }
    if (isEmpty) yield toBatch(new Rows(query.types, 0), schema, query.output, dictionaries);
  } finally {
    files.close();
  }
}

/** The schema that reading with these options gives. Only metadata is read. */
export async function inferSchema(source: Source, options?: ReadOptions): Promise<Schema> {
  const settings = resolveOptions(options);
  const files = new OpenFiles(settings);
  try {
    const { query } = await openTable(source, settings, files, new Pacer(settings, files));
    return toSchema(query, settings);
  } finally {
    files.close();
  }
}
