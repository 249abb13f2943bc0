import { TsFileError } from "../../base/errors.js";
import type { TableColumn, TableSchema } from "../../tsfile/metadata/model.js";
import { commonType, note, type Sighting } from "./series-catalog.js";

/** A table as one file declares it. */
export interface Declaration {
  readonly file: string;
  readonly schema: TableSchema;
}

/** The columns of all the declarations, in the order in which they first appear. */
export function unionOfTables(
  declarations: readonly Declaration[],
  hasField: (name: string) => boolean,
): TableColumn[] {
  const firsts = new Map<string, { column: TableColumn; file: string }>();
  const sightings = new Map<string, Sighting[]>();
  // The files of a folder mostly declare the same, and a repeat adds nothing.
  const declared = declarations.filter(
    ({ schema }, i) =>
      !schema.isGuessed && (i === 0 || !areAlike(schema, declarations[i - 1].schema)),
  );
  const guessed = declarations.filter(({ schema }) => schema.isGuessed);
  for (const { file, schema } of [...declared, ...guessed]) {
    const columns = schema.isGuessed ? withoutKnownTags(schema, firsts.values()) : schema.columns;
    for (const column of columns) {
      const { name, type, category } = column;
      if (type === "VECTOR" || !(category === "TAG" || (category === "FIELD" && hasField(name))))
        continue;
      const first = firsts.get(name) ?? { column, file };
      if (first.column.category !== category) {
        throw new TsFileError(
          "SCHEMA_CONFLICT",
          `The column ${name} is a ${first.column.category} in ${first.file} and a ${category} ` +
            `in ${file}. Read them apart.`,
        );
      }
      firsts.set(name, first);
      note(sightings, name, { type: type === "OBJECT" ? "BLOB" : type, place: file });
    }
  }
  return [...firsts.values()].map(({ column }) => ({
    ...column,
    type: commonType(column.name, sightings.get(column.name) ?? []),
  }));
}

function areAlike(left: TableSchema, right: TableSchema): boolean {
  if (right.isGuessed || left.columns.length !== right.columns.length) return false;
  return left.columns.every(({ name, type, category }, i) => {
    const other = right.columns[i];
    return name === other.name && type === other.type && category === other.category;
  });
}

/** A recovered file's tags take the names that the other files give to those positions. */
function withoutKnownTags(
  { columns }: TableSchema,
  known: Iterable<{ column: TableColumn }>,
): TableColumn[] {
  let named = [...known].filter(({ column }) => column.category === "TAG").length;
  return columns.filter(({ category }) => category !== "TAG" || named-- <= 0);
}

/**
 * For each tag of the union, its position among a file's own tags, or -1. Undefined if the file's
 * devices need no rearranging.
 */
export function tagPositions(all: readonly string[], schema: TableSchema): number[] | undefined {
  if (schema.isGuessed) return undefined;
  const own = schema.columns.filter(({ category }) => category === "TAG").map(({ name }) => name);
  return own.every((name, i) => all[i] === name) ? undefined : all.map((name) => own.indexOf(name));
}
