// CSV as Spark reads it: nothing is guessed but the types, and those only on request.
import type { InputFile } from "@tsfile-js/core/internal/files";
import {
  badInput,
  type CsvRecord,
  CsvSplitter,
  openText,
  textOf,
  unescapeFormula,
} from "@tsfile-js/formats/internal/text";
import { toData } from "@tsfile-js/formats/internal/values";
import { Utf8 } from "apache-arrow";
import type { TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { fieldOf, sqlTypeOf } from "../../types/arrow-types.js";
import { STRING, VOID } from "../../types/sql-types.js";
import { widenedBy } from "./csv-types.js";
import { type FileOptions, fileOptionsOf } from "./options.js";
import { type Contents, filesSource } from "./source.js";

export function csvSource(read: Read): TableSource {
  const options = fileOptionsOf(read);
  const declared = read.columns?.map(({ name }) => name);
  const types = new Map<number, typeof VOID>();
  const source = filesSource(read, options, async (files) => {
    const contents = await inspect(files, options, declared);
    if (!options.inferSchema || declared) return contents;
    for (const file of files) {
      for await (const rows of rowsOf(file, options, contents.fields.length)) {
        for (const [index, cell] of rows.flatMap((row) => [...row.entries()])) {
          if (cell !== null) types.set(index, widenedBy(cell, types.get(index) ?? VOID));
        }
      }
    }
    return contents;
  });
  if (!options.inferSchema) return source;
  return {
    ...source,
    inferTypes: async (signal) =>
      (await source.schema(signal)).fields.map((field, index) => ({
        name: field.name,
        type: types.get(index) ?? sqlTypeOf(field),
      })),
  };
}

async function inspect(
  files: readonly InputFile[],
  options: FileOptions,
  declared: readonly string[] | undefined,
): Promise<Contents> {
  let first: { file: InputFile; cells: string[] } | undefined;
  for (const file of files) {
    const cells = await firstRowOf(file, options);
    if (!cells) continue;
    first ??= { file, cells };
    // Differing headers are refused. Spark would silently use the first file's names for all.
    if (options.header && JSON.stringify(cells) !== JSON.stringify(first.cells)) {
      throw badInput(
        file.name,
        1,
        `its header differs from that of ${first.file.name}. Read them apart, and use unionByName.`,
      );
    }
  }
  const names = declared ?? namesOf(first?.cells ?? [], options.header === true);
  const fields = names.map((name) => fieldOf(name, STRING));
  return {
    fields,
    async *read(file, columns) {
      const positions = columns.map((field) => fields.indexOf(field));
      for await (const rows of rowsOf(file, options, fields.length)) {
        const children = positions.map((index) =>
          toData(
            new Utf8(),
            rows.map((row) => row.at(index) ?? null),
          ),
        );
        yield { children, length: rows.length };
      }
    },
  };
}

/** A name that is missing or repeated gets its position. */
function namesOf(cells: readonly string[], isHeader: boolean): string[] {
  const lower = cells.map((cell) => cell.toLowerCase());
  return cells.map((cell, index) => {
    if (!isHeader || cell === "") return `_c${index}`;
    return lower.indexOf(lower[index]) === lower.lastIndexOf(lower[index])
      ? cell
      : `${cell}${index}`;
  });
}

async function* recordsOf(file: InputFile, options: FileOptions): AsyncGenerator<CsvRecord[]> {
  const text = await openText(file, { charset: options.encoding });
  const splitter = new CsvSplitter(file.name, options.delimiter ?? ",", { keepsSpaces: true });
  const hasText = ({ cells }: CsvRecord): boolean =>
    cells.length > 1 || typeof cells[0] !== "string" || cells[0].trim() !== "";
  for await (const chunk of text.read()) yield splitter.split(chunk).filter(hasText);
  yield splitter.split().filter(hasText);
}

function textsOf({ cells }: CsvRecord, { escapeFormulas = true }: FileOptions): string[] {
  return cells.map((cell) => (escapeFormulas ? unescapeFormula(textOf(cell)) : textOf(cell)));
}

async function firstRowOf(file: InputFile, options: FileOptions): Promise<string[] | undefined> {
  for await (const records of recordsOf(file, options)) {
    if (records.length > 0) return textsOf(records[0], options);
  }
  return undefined;
}

async function* rowsOf(
  file: InputFile,
  options: FileOptions,
  width: number,
): AsyncGenerator<(string | null)[][]> {
  let isAtHeader = options.header === true;
  for await (const records of recordsOf(file, options)) {
    if (isAtHeader && records.shift()) isAtHeader = false;
    yield records.map((record) => {
      const texts = textsOf(record, options);
      if (texts.slice(width).some((text) => text !== "")) {
        throw badInput(
          file.name,
          record.line,
          `the row has ${texts.length} cells, but the table has ${width} columns. Check the option sep.`,
        );
      }
      return texts
        .slice(0, width)
        .map((text) => (text === "" || text === options.nullValue ? null : text));
    });
  }
}
