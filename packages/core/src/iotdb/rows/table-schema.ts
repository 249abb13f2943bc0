import { Field, Schema, type Table } from "apache-arrow";
import type { TimePrecision } from "../../base/time/units.js";
import { type ColumnCategory, type DataType, STORED_TYPES } from "../../base/types.js";
import { toType, typeMetadata } from "../../columns/arrow/to-schema.js";

export interface TableColumn {
  readonly name: string;
  readonly type: DataType;
  readonly category: ColumnCategory;
}

export interface TimeForm {
  readonly timeAs: "long" | "timestamp";
  readonly timePrecision: TimePrecision;
}

/** The server sends any other type as text, and that of NULL as nulls. */
export function dataTypeOf(name: string): DataType {
  const type = STORED_TYPES.find((known) => known === name);
  return type === undefined || type === "VECTOR" || type === "OBJECT" ? "STRING" : type;
}

/** Reads a table's columns from the result of DESC. */
export function columnsOf(description: Table): TableColumn[] {
  const [names, types, categories] = [0, 1, 2].map((index) =>
    Array.from(description.getChildAt(index) ?? [], String),
  );
  return names.map((name, row) => ({
    name,
    type: dataTypeOf(types[row]),
    category: categories[row] as ColumnCategory,
  }));
}

/** It has the metadata of a TsFile's table, so that writing it keeps its tags and types. */
export function toTableSchema(columns: readonly TableColumn[], form: TimeForm): Schema {
  return new Schema(columns.map(({ name, type, category }) => toField(name, type, form, category)));
}

export function toField(
  name: string,
  type: DataType,
  form: TimeForm,
  category?: ColumnCategory,
): Field {
  const metadata = typeMetadata(type, form);
  if (category) metadata.set("category", category);
  return new Field(name, toType(type, form), category !== "TIME", metadata);
}
