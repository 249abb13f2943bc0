import { TsFileError } from "@tsfile-js/core";
import { runExecutorWork } from "@tsfile-js/core/internal/tasks";
import { encodeBatches } from "@tsfile-js/formats/internal/files";
import {
  limited,
  openSource,
  type TableSource,
  versionsOf,
} from "@tsfile-js/sql/internal/connectors";
import type { Field, RecordBatch } from "apache-arrow";
import { decodeSchema, withSomeColumn } from "../tasks/arrow.js";
import type { ScanTask, SourceTask } from "../tasks/task.js";

/** An Arrow stream for each filter that has rows, since each has dictionaries of its own. */
export async function* scanChunks(
  task: ScanTask,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array | string> {
  if (task.kind === "rows") {
    yield task.arrow;
    return;
  }
  if (task.kind === "tsfile") {
    if (!task.work) return;
    const batches = runExecutorWork(task.work, decodeSchema(task.schema), signal);
    yield* encodeBatches(withSomeColumn(limited(batches, task.limit)), "arrow", {
      layout: "stream",
    });
    return;
  }
  const { source, columns } = await open(task, signal);
  let limit = task.limit;
  async function* counted(batches: AsyncIterable<RecordBatch>): AsyncGenerator<RecordBatch> {
    for await (const batch of batches) {
      if (limit !== undefined) limit -= batch.numRows;
      yield batch;
    }
  }
  for (const filter of task.filters) {
    if (limit === 0) return;
    const batches = counted(source.scan({ filter: filter ?? undefined, columns, limit }, signal));
    yield* encodeBatches(withSomeColumn(batches), "arrow", { layout: "stream" });
  }
}

async function open(
  { read, schema, summary, versions = [] }: SourceTask,
  signal: AbortSignal,
): Promise<{ source: TableSource; columns: Field[] }> {
  for (const [location, version] of versions) {
    versionsOf(signal).demand(location, { ...version, mayBeCopy: true });
  }
  const source = await openSource(read, { signal });
  const planned = decodeSchema(schema).fields;
  const known = (await source.schema(signal)).fields;
  const byName = new Map(known.map((field) => [field.name, field]));
  const fieldOf = (name: string): Field => {
    const field = byName.get(name);
    if (field) return field;
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `${source.description} lost its column ${name} during the query.`,
    );
  };
  if (!summary) return { source, columns: planned.map(({ name }) => fieldOf(name)) };

  const measures = summary.measures.map(({ kind, column }) => ({ kind, field: fieldOf(column) }));
  const reduced = source.reduced?.({ ...summary, labels: summary.labels.map(fieldOf), measures });
  if (!reduced) throw new Error(`${source.description} cannot be reduced as planned.`);
  return { source: reduced, columns: (await reduced.schema(signal)).fields };
}
