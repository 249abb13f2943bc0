// IoTDB may repeat rows whose only selected field is null. Reading a second field prevents that, so
// a table with a single field can only get a warning.
import type { Field } from "apache-arrow";
import { categoryOf } from "../../types/arrow-types.js";
import { oncePerAction } from "../warnings.js";
import type { RemoteTable } from "./select.js";

/** The table's only field, if the query reads it. */
export function onlyField(read: readonly string[], fields: readonly Field[]): Field | undefined {
  const all = fields.filter((field) => categoryOf(field) === "FIELD");
  return all.length === 1 && read.includes(all[0].name) ? all[0] : undefined;
}

/** Call it if the result has a null in that field. Rows with a value are never repeated. */
export function warnOfEmptyRows(table: RemoteTable, { name }: Field, action: AbortSignal): void {
  oncePerAction(action)({
    code: "ROWS_MAY_REPEAT",
    message:
      `${table.description} has rows without a value in \`${name}\`, its only field. If such a ` +
      "row was written again, IoTDB 2.0.1-beta may give it twice. Ask for the rows where " +
      `\`${name}\` IS NOT NULL, or add a second field to the table.`,
  });
}
