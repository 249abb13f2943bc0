import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Table, tableFromIPC } from "apache-arrow";
import { afterAll, vi } from "vitest";
import { failureOf } from "../src/backend/failure.js";
import { runQuery } from "../src/backend/query.js";
import { Catalog } from "../src/backend/sources/catalog.js";

/** A folder that the operator has allowed. */
export function allowedFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tsfile-grafana-")));
  vi.stubEnv("GF_PLUGIN_ALLOWED_PATHS", folder);
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** By position, since names may repeat. */
function rowsOf(table: Table) {
  const columns = table.schema.fields.map((_, index) => table.getChildAt(index));
  return Array.from({ length: table.numRows }, (_, row) => columns.map((one) => one?.get(row)));
}

export function catalogOf(settings: object) {
  return new Catalog({ json: JSON.stringify(settings), secrets: {} }, new AbortController().signal);
}

export async function ask(
  settings: object,
  query: object,
  { from = 0, to = 4e12, maxDataPoints = 1000, isAlert = false } = {},
) {
  const json = Buffer.from(JSON.stringify(query));
  const message = { refId: "A", json, range: { from, to }, intervalMs: 60_000, maxDataPoints };
  const { failure, frames = [] } = await runQuery(
    message,
    isAlert ? "alert" : "panel",
    catalogOf(settings),
  ).catch(failureOf);
  const tables = frames.map((bytes) => tableFromIPC(bytes));
  const meta = JSON.parse(tables[0]?.schema.metadata.get("meta") ?? "{}");
  return {
    error: failure?.message,
    sql: meta.executedQueryString,
    notices: meta.notices?.map(({ text }) => text),
    tables,
    rows: tables[0] && rowsOf(tables[0]),
  };
}
