import { TsFileError } from "../../base/errors.js";
import type { TableForm } from "../read-options.js";
import type { Settings } from "../read-settings.js";

/** What a source holds. */
export interface Contents {
  readonly name: string;
  readonly tables: readonly string[];
  readonly hasTreeDevices: boolean;
}

export function chooseForm(
  { name, tables, hasTreeDevices }: Contents,
  { form }: Settings,
): TableForm {
  const hasOnlyTables = tables.length > 0 && !hasTreeDevices;
  if (form === undefined) return hasOnlyTables ? "table" : "wide";
  if (form !== "table" && hasOnlyTables) {
    throw new TsFileError(
      "INVALID_OPTION",
      `${name} holds only tables (${list(tables)}), and the ${form} form is for tree data. ` +
        "To read it, leave out `form` and `deltaObjectName`. To write it as tree data, give " +
        "the writer a `deltaObjectName` of its tags, such as root.site.device.",
    );
  }
  return form;
}

export function chooseTable({ name, tables }: Contents, { table }: Settings): string {
  if (tables.length === 0) {
    throw new TsFileError(
      "UNKNOWN_TABLE",
      `${name} has no table${table === undefined ? "s" : ` ${table}`}: it is in the tree model. ` +
        "Leave out `table`, and set `form` to wide or narrow.",
    );
  }
  if (table === undefined) {
    if (tables.length === 1) return tables[0];
    throw new TsFileError(
      "UNKNOWN_TABLE",
      `${name} has several tables: ${list(tables)}. Choose one with \`table\`.`,
    );
  }
  // Writers store table names in lower case.
  const found = [table, table.toLowerCase()].find((candidate) => tables.includes(candidate));
  if (found !== undefined) return found;
  throw new TsFileError(
    "UNKNOWN_TABLE",
    `${name} has no table ${table}. Set \`table\` to one of: ${list(tables)}.`,
  );
}

function list(names: readonly string[]): string {
  return names.toSorted().join(", ");
}
