import { Dictionary, Field, Int32, Schema, Utf8 } from "apache-arrow";
import { toType, typeMetadata } from "../../columns/arrow/to-schema.js";
import { TIME } from "../../columns/rows.js";
import type { Settings } from "../read-settings.js";
import { hasDictionary, type LayoutColumn } from "./layout.js";
import type { TableQuery } from "./query.js";

/** Metadata keeps what Arrow's types cannot: which columns are tags, and TEXT from STRING. */
export function toSchema({ layout, output }: TableQuery, settings: Settings): Schema {
  const fields = output.map((index) => {
    const column = layout.columns[index];
    const { name, type } = column;
    const category = index === TIME ? "TIME" : categoryOf(column);
    const metadata = new Map([["category", category], ...typeMetadata(type, settings)]);
    const arrowType = hasDictionary(column)
      ? new Dictionary(new Utf8(), new Int32())
      : toType(type, settings);
    return new Field(name, arrowType, index !== TIME, metadata);
  });
  const metadata = new Map<string, string>([["tsfile.form", layout.form]]);
  if (layout.table !== undefined) metadata.set("tsfile.table", layout.table);
  return new Schema(fields, metadata);
}

function categoryOf({ label }: LayoutColumn): string {
  if (!label) return "FIELD";
  return label.kind === "partition" ? "PARTITION" : "TAG";
}
