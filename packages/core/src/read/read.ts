import { type RecordBatch, type Schema, Table } from "apache-arrow";
import type { Source } from "../storage/byte-source.js";
import type { ReadOptions } from "./read-options.js";
import { resolveOptions } from "./read-settings.js";
import { openTable } from "./table/open-table.js";
import { scanTable, schemaOf } from "./tasks/scan-table.js";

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
export function scanTsFile(
  source: Source,
  options?: ReadOptions,
): AsyncGenerator<RecordBatch, void, undefined> {
  const scan = scanAndClose(source, options);
  const handle = (async function* (): AsyncGenerator<RecordBatch, void, undefined> {
    yield* scan;
  })();
  dropped.register(handle, scan);
  return handle;
}

/** Closes the files of a scan that its caller has let go of half way. */
const dropped = new FinalizationRegistry((scan: AsyncGenerator<RecordBatch, void>) => {
  scan.return().catch(() => undefined);
});

async function* scanAndClose(
  source: Source,
  options?: ReadOptions,
): AsyncGenerator<RecordBatch, void> {
  const table = await openTable(source, resolveOptions(options));
  try {
    yield* scanTable(table);
  } finally {
    table.openFiles.close();
  }
}

/** The schema that reading with these options gives. Only metadata is read. */
export async function inferSchema(source: Source, options?: ReadOptions): Promise<Schema> {
  const table = await openTable(source, resolveOptions(options));
  table.openFiles.close();
  return schemaOf(table);
}
