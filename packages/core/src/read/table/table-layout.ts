import { compareNames } from "../../base/lists.js";
import type { Device, TableSchema } from "../../tsfile/metadata/model.js";
import type { Settings } from "../read-settings.js";
import { checkUniqueNames, type Layout, type LayoutColumn, TIME_COLUMN } from "./layout.js";

/**
 * The table form: tags and fields in the table's own order. `known` names every column that a file
 * declares, also one that is no part of the table.
 */
export function tableLayout(
  schema: TableSchema,
  known: readonly string[],
  source: string,
  settings: Settings,
): Layout {
  const columns: LayoutColumn[] = [TIME_COLUMN];
  const fields = new Map<string, number>();
  let tags = 0;
  for (const { name, type, category } of schema.columns) {
    if (category === "TAG") {
      const segment = ++tags;
      columns.push({ name, type: "STRING", labelOf: ({ segments }) => segments[segment] ?? null });
    } else if (type !== "VECTOR") {
      fields.set(name, columns.length);
      columns.push({ name, type: type === "OBJECT" ? "BLOB" : type });
    }
  }
  checkUniqueNames(columns, source);

  const declared = new Set(known.map((name) => name.toLowerCase()));
  return {
    form: "table",
    table: schema.name,
    columns,
    columnOf(_, { name }) {
      const column = fields.get(name) ?? fields.get(name.toLowerCase());
      if (column === undefined && !declared.has(name.toLowerCase())) {
        settings.warn(
          "UNDECLARED_COLUMN",
          `${source}: values of ${name} are left out, since table ${schema.name} has no such column.`,
        );
      }
      return column;
    },
  };
}

/** Tag by tag. A trailing null is not stored, and counts as a null. */
export function compareByTags(a: Device, b: Device): number {
  const count = Math.max(a.segments.length, b.segments.length);
  for (let i = 1; i < count; i++) {
    const order = compareNames(a.segments[i] ?? null, b.segments[i] ?? null);
    if (order !== 0) return order;
  }
  return 0;
}
