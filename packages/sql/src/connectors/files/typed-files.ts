// Parquet and Arrow, whose files state their types. Several give the union of their columns.
import { TsFileError } from "@tsfile-js/core";
import type { InputFile } from "@tsfile-js/core/internal/files";
import { type FormatName, type InputTable, openInput } from "@tsfile-js/formats/internal/files";
import type { DataType, Field } from "apache-arrow";
import type { TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { arrowTypeText } from "../../types/arrow-types.js";
import { conformData, conformField, sameLayout } from "../conform.js";
import { fileOptionsOf } from "./options.js";
import { type Contents, filesSource, repeated } from "./source.js";

export function typedFileSource(read: Read, format: FormatName): TableSource {
  return filesSource(read, fileOptionsOf(read), (files) => inspect(files, format));
}

async function inspect(files: readonly InputFile[], format: FormatName): Promise<Contents> {
  const tables = new Map<InputFile, InputTable>();
  const known = new Map<string, { field: Field; file: InputFile }>();
  for (const file of files) {
    const table = await openInput(file, format);
    tables.set(file, table);
    if (new Set(table.schema.names).size < table.schema.fields.length) {
      throw new TsFileError("SCHEMA_CONFLICT", `${file.name} has two columns of one name.`);
    }
    for (const field of table.schema.fields.map((one) => conformField(one, true))) {
      const { name, type } = field as Field<DataType>;
      const first = known.get(name) ?? { field, file };
      known.set(name, first);
      if (sameLayout(first.field.type as DataType, type)) continue;
      throw new TsFileError(
        "SCHEMA_CONFLICT",
        `The column "${name}" is ${arrowTypeText(first.field.type as DataType)} in ${first.file.name} and ` +
          `${arrowTypeText(type)} in ${file.name}. Read the files apart, and cast one.`,
      );
    }
  }

  const counts = [...tables.values()].map(({ rowCount }) => rowCount);
  const isCounted = counts.every((count) => count !== undefined);
  return {
    fields: [...known.values()].map(({ field }) => field),
    rowCount: isCounted ? counts.reduce((sum, count) => sum + count, 0) : undefined,
    async *read(file, columns) {
      const batches = tables.get(file)?.batches(columns.map(({ name }) => name)) ?? [];
      for await (const { schema, data, numRows: length } of batches) {
        const children = columns.map((field) => {
          const index = schema.fields.findIndex(({ name }) => name === field.name);
          return index < 0
            ? repeated(field, null, length)
            : conformData(data.children[index], field);
        });
        yield { children, length };
      }
    },
  };
}
