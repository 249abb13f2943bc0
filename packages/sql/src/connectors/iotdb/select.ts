import type { TimePrecision } from "@tsfile-js/core";
import { quoteName } from "@tsfile-js/core/internal/text";
import type { Field, RecordBatch } from "apache-arrow";
import type { ScanRequest } from "../../plan/table-source.js";
import { conditionOf } from "./condition.js";

export interface RemoteTable {
  readonly name: string;
  readonly description: string;
  readonly fields: readonly Field[];
  readonly timePrecision: TimePrecision;
  scan(sql: string, signal: AbortSignal): AsyncIterable<RecordBatch>;
}

/** A query in IoTDB's SQL. Its filter is one that `conditionOf` can write. */
export function selectFrom(
  table: RemoteTable,
  items: readonly string[],
  { filter, offset, limit }: Omit<ScanRequest, "columns">,
  groups: readonly string[] = [],
): string {
  const clauses = [`SELECT ${items.join(", ")} FROM ${quoteName(table.name)}`];
  if (filter) clauses.push(`WHERE ${String(conditionOf(filter, table.fields))}`);
  if (groups.length > 0) clauses.push(`GROUP BY ${groups.join(", ")}`);
  if (offset) clauses.push(`OFFSET ${offset}`);
  if (limit !== undefined) clauses.push(`LIMIT ${limit}`);
  return clauses.join(" ");
}
