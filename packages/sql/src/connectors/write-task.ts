// Runs one task of a write on a cluster. The task is plain data.
import type { Warning } from "@tsfile-js/core";
import { type AccessOptions, randomToken } from "@tsfile-js/core/internal/files";
import { openDestination } from "@tsfile-js/core/internal/write";
import type { RecordBatch } from "apache-arrow";
import { fileSink } from "./files/sink.js";
import { iotdbTableOf } from "./iotdb/options.js";
import { withClient } from "./iotdb/source.js";
import { partitionsOf } from "./partitions.js";
import type { FileSink, SinkSpec, TaskReport, WriteTask } from "./sink.js";
import { tsFileWriter } from "./tsfile/sink.js";

/**
 * A task can be retried: a failed attempt leaves only unused files, or rows that get overwritten.
 */
export async function runWriteTask(
  task: WriteTask,
  batches: AsyncIterable<RecordBatch>,
  signal: AbortSignal,
): Promise<TaskReport> {
  if (task.kind === "iotdb") {
    const table = iotdbTableOf(task);
    await withClient(table, signal, (client) => client.insert(table.name, batches, { signal }));
    return { parts: [], warnings: [] };
  }

  const warnings: Warning[] = [];
  const sink = sinkOf(task.sink, warnings);
  const access: AccessOptions = { ...task.access, signal };
  const { partitionBy } = task;
  const groups =
    partitionBy.length > 0 ? partitionsOf(batches, partitionBy) : [{ folders: [], batches }];
  const parts: TaskReport["parts"][number][] = [];
  for await (const { folders, batches: rows } of groups) {
    const draft = randomToken();
    const destination = await openDestination(`${task.drafts}/${draft}`, access);
    parts.push({ folders, draft, summary: await sink.write(rows, destination) });
  }
  return { parts, warnings };
}

function sinkOf(spec: SinkSpec, warnings: Warning[]): Pick<FileSink<unknown>, "write"> {
  if (spec.format !== "tsfile") return fileSink(spec.format, spec.options);
  const warn = (code: string, message: string): unknown => warnings.push({ code, message });
  return tsFileWriter({ ...spec.settings, warn }, spec.name);
}
