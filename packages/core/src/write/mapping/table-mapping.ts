import type { Schema } from "apache-arrow";
import { invalidOption } from "../../base/options/checks.js";
import { storedTypeOf } from "../../columns/arrow/from-schema.js";
import { isTreeName, type TableColumn } from "../../tsfile/metadata/model.js";
import type { WriteSettings } from "../write-settings.js";
import {
  checkStoredNames,
  type ColumnMapping,
  findColumn,
  type MappedField,
  namesOf,
} from "./column-mapping.js";

/** The tags that the options or the fields' metadata name. Undefined if they must be guessed. */
export function declaredTags(
  schema: Schema,
  time: number,
  { tags }: Pick<WriteSettings, "tags">,
): number[] | undefined {
  if (tags) {
    const found = tags.map((name) => findColumn(namesOf(schema), name, "tags"));
    if (found.includes(time)) throw invalidOption("The time column cannot be one of the `tags`.");
    return found;
  }
  const categories = schema.fields.map(({ metadata }) => metadata.get("category"));
  if (!categories.includes("TAG")) return undefined;
  // The same device may have the same time in two partitions.
  return categories.flatMap((category, index) =>
    index !== time && (category === "TAG" || category === "PARTITION") ? [index] : [],
  );
}

/** The columns keep their order, which is also that of the tags in a device's id. */
export function tableMapping(
  schema: Schema,
  time: number,
  tags: readonly number[],
  tableName: string,
  { version, aligned }: WriteSettings,
): ColumnMapping {
  const name = tableName.toLowerCase();
  if (version === 3 || aligned === false) {
    const problem = version === 3 ? "Version 3 has no tables" : "A table is always aligned";
    const option = version === 3 ? "version" : "aligned";
    throw invalidOption(
      `${problem}. Leave out \`${option}\`, or write tree data: \`deltaObjectName\` makes ` +
        "each row's path from its columns, and `device` gives all rows one.",
    );
  }
  if (isTreeName(name)) {
    throw invalidOption(`Readers take a table named ${name} for tree data. Set another \`table\`.`);
  }

  const columns = schema.fields
    .map((field, index): TableColumn & MappedField => {
      const isTag = tags.includes(index);
      const type = isTag || index === time ? "STRING" : storedTypeOf(field, version);
      return { index, name: field.name.toLowerCase(), type, category: isTag ? "TAG" : "FIELD" };
    })
    .filter(({ index }) => index !== time);
  checkStoredNames(schema, columns);

  const fields = columns.filter(({ category }) => category === "FIELD");
  return {
    form: "table",
    table: { name, columns },
    time,
    labels: tags.toSorted((a, b) => a - b),
    fields,
    rereading: { table: name },
    devicesOf: (labels) => [{ path: [name, ...labels], fields }],
  };
}
