import { formatOf } from "../../connectors/format-names.js";
import { writeRows } from "../../connectors/open-sink.js";
import { invalid, unsupported } from "../../plan/position.js";
import { type CreateView, type Plan, type Read, sameName, type Views } from "../../plan/tree.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import type { Executor } from "../executor.js";

/** Gives the session's views with the new one. */
export async function createView(
  { name, ifExists, query, rows, at }: CreateView,
  views: Views,
  executor: Executor,
): Promise<Views> {
  const key = name.toLowerCase();
  if (views.has(key) && ifExists === "keep") return views;
  if (views.has(key) && ifExists === "fail") {
    throw invalid(`The view \`${name}\` already exists. Use CREATE OR REPLACE.`, at);
  }
  const input =
    rows && query.kind === "read"
      ? await written({ kind: "views", views, input: rows }, query, executor)
      : query;
  await executor.schema({ kind: "views", views, input });

  const others = new Map(views);
  if (others.delete(key)) {
    await executor.schema({ kind: "views", views: others, input }).catch((error: unknown) => {
      if ((error as { code?: unknown }).code !== "UNKNOWN_TABLE") throw error;
      throw invalid(`The view \`${name}\` would read itself. Give it another name.`, at);
    });
  }
  return others.set(key, input);
}

/** Writes the rows, and gives a table with their columns in their order, which INSERT relies on. */
async function written(rows: Plan, read: Read, executor: Executor): Promise<Read> {
  const { format, options, at } = read;
  if (read.columns) throw unsupported("A list of columns beside AS SELECT", at);
  if (formatOf(read) === "iotdb") {
    throw invalid("No table is ever created in IoTDB. Create it there, and use INSERT INTO.", at);
  }
  const { fields } = await executor.schema(rows);
  await writeRows(executor.result(rows), {
    format,
    options,
    at,
    partitionBy: [],
    threads: executor.action.threads,
    signal: executor.action.signal,
  });

  // A TsFile has types and names of its own, such as `time` for whichever column held the times.
  const stored = formatOf(read) === "tsfile" ? (await executor.schema(read)).fields : fields;
  const kept = fields.flatMap(
    ({ name }) => stored.find((field) => sameName(field.name, name)) ?? [],
  );
  if (kept.length !== stored.length) return read;
  return { ...read, columns: kept.map((field) => ({ name: field.name, type: sqlTypeOf(field) })) };
}
