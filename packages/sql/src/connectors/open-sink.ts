import type { WriteOptions, WriteSummary } from "@tsfile-js/core";
import type { Read } from "../plan/tree.js";
import { fileOptionsOf } from "./files/options.js";
import { fileSink } from "./files/sink.js";
import { formatOf } from "./format-names.js";
import { openSource } from "./open-source.js";
import { save } from "./save.js";
import type { Result, Write } from "./sink.js";
import { missingPath } from "./text-options.js";
import { writeOptionsOf } from "./tsfile/options.js";
import { totalOf, tsFileSink } from "./tsfile/sink.js";

/** Writes rows in any format. It gives a summary only if it wrote a TsFile. */
export async function writeRows(result: Result, write: Write): Promise<WriteSummary | undefined> {
  const { partitionBy, threads, signal } = write;
  const format = formatOf(write);
  if (format === "iotdb") {
    await (await import("./iotdb/sink.js")).writeToIoTDB(result, write);
    return undefined;
  }
  const { path, ...options } = format === "tsfile" ? writeOptionsOf(write) : fileOptionsOf(write);
  const target = write.target ?? path;
  if (target === undefined) throw missingPath(write.at);

  const all: WriteOptions = { threads, ...options, ...write.given, signal };
  const mode = write.mode ?? (all.overwrite === true ? "overwrite" : "error");
  const request = {
    target,
    mode,
    partitionBy,
    columnsIn: (directory: string) => columnsIn(directory, write, all),
  };
  if (format === "tsfile")
    return totalOf(await save(result, request, tsFileSink(all, write.usualTags), all));
  await save(result, request, fileSink(format, options), all);
  return undefined;
}

/** Gives no names if the directory cannot be read, as when it has no such table yet. */
async function columnsIn(directory: string, write: Write, all: WriteOptions): Promise<string[]> {
  const { format, options, signal } = write;
  const { table, headers, timeout, webhdfsPort } = all;
  const access = { table, headers, timeout, webhdfsPort, onWarning: () => undefined };
  const read: Read =
    formatOf(write) === "tsfile"
      ? { kind: "read", format, options: [], given: { source: directory, options: access } }
      : { kind: "read", format, options, paths: [directory] };
  const schema = (await openSource(read, { signal })).schema(signal);
  return schema.then(
    ({ fields }) => fields.map(({ name }) => name),
    () => [],
  );
}
