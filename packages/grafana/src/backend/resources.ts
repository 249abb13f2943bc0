// What the editors' pickers and completion are filled from.
import { catalogText, isNumeric, sqlTypeOf } from "@tsfile-js/sql/internal/types";
import type { Field } from "apache-arrow";
import type { ColumnInfo } from "../model/query.js";
import { quoteName, quoteTable, quoteText } from "../model/quote.js";
import { failed, type Outcome } from "./job.js";
import type { Catalog } from "./sources/catalog.js";
import { parseQuery, Reader } from "./sources/reader.js";

const MOST_VALUES = 1000;

export async function readResource(path: string, url: string, catalog: Catalog): Promise<Outcome> {
  const parameters = new URLSearchParams(url.replace(/^[^?]*/, ""));
  const [table, column, search] = ["table", "column", "search"].map(
    (key) => parameters.get(key) ?? "",
  );
  switch (path) {
    case "tables":
      return { body: await tablesOf(catalog) };
    case "columns": {
      const { fields } = await new Reader(catalog).schema(catalog.readOf(table));
      return { body: fields.map(describe) };
    }
    case "values":
      return { body: await valuesOf(new Reader(catalog), table, column, search) };
    default:
      return failed(404, "The resources are tables, columns and values.");
  }
}

/** A server that is down must not hide the files. The health check tells of it. */
async function tablesOf(catalog: Catalog): Promise<string[]> {
  const { fileNames } = catalog;
  const remote = await catalog.iotdbTables().catch((error: unknown) => {
    if (fileNames.length === 0) throw error;
  });
  return [...fileNames, ...(remote ?? [])];
}

function describe(field: Field): ColumnInfo {
  const type = sqlTypeOf(field);
  const isStoredTime = field.metadata.get("tsfile.type") === "TIMESTAMP";
  const isNumber = (isNumeric(type) && !isStoredTime) || type.name === "boolean";
  const roles: Partial<Record<string, ColumnInfo["role"]>> = {
    TIME: "time",
    TAG: "tag",
    PARTITION: "tag",
  };
  const role = roles[field.metadata.get("category") ?? ""] ?? (isNumber ? "number" : "other");
  return { name: field.name, type: catalogText(type), role };
}

async function valuesOf(
  reader: Reader,
  table: string,
  column: string,
  search: string,
): Promise<string[]> {
  const plan = parseQuery(`
    SELECT CAST(value AS STRING)
    FROM (SELECT DISTINCT ${quoteName(column)} AS value FROM ${quoteTable(table)})
    WHERE contains(lower(CAST(value AS STRING)), lower(${quoteText(search)}))
    ORDER BY value LIMIT ${MOST_VALUES}`);
  const values: string[] = [];
  for await (const batch of reader.batches(plan)) {
    values.push(...Array.from(batch.getChildAt(0) ?? [], String));
  }
  return values;
}
