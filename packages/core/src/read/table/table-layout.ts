import type { TableSchema } from "../../tsfile/metadata/model.js";
import { checkUniqueNames, type Layout, type LayoutColumn, TIME_COLUMN } from "./layout.js";

/**
 * The table form: tags and fields in the table's own order. `known` names every column that a file
 * declares, also one that is no part of the table.
 */
export function tableLayout(schema: TableSchema, known: Iterable<string>, source: string): Layout {
  const columns: LayoutColumn[] = [TIME_COLUMN];
  let tags = 0;
  for (const { name, type, category } of schema.columns) {
    if (category === "TAG") {
      columns.push({ name, type: "STRING", label: { kind: "tag", position: tags++ } });
    } else if (type !== "VECTOR") {
      columns.push({ name, type: type === "OBJECT" ? "BLOB" : type });
    }
  }
  checkUniqueNames(columns, source);
  const declared = [...new Set(known)].map((name) => name.toLowerCase());
  return { form: "table", table: schema.name, columns, declared };
}
