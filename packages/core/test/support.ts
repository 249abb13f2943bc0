import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Table } from "apache-arrow";
import { readTsFile, type ReadOptions, type Source, TsFileError } from "../src/index.js";

export const CORPUS = fileURLToPath(new URL("../../../test/fixtures/corpus/", import.meta.url));

/** The path of a corpus file, such as `v4-tree/java-2.4.0-plant`. */
export function fixture(name: string) {
  return `${CORPUS}${name}.tsfile`;
}

export function fixturesOf(...groups: string[]) {
  return groups.flatMap((group) =>
    readdirSync(CORPUS + group)
      .filter((file) => file.endsWith(".tsfile"))
      .map((file) => `${group}/${file.replace(".tsfile", "")}`),
  );
}

export function bytesOf(name: string) {
  return new Uint8Array(readFileSync(fixture(name)));
}

export type Row = Record<string, unknown>;

export function rowsOf(table: Table): Row[] {
  const columns = table.schema.fields.map(({ name }, i) => ({
    name,
    values: [...(table.getChildAt(i) ?? [])],
  }));
  return Array.from({ length: table.numRows }, (_, row) =>
    Object.fromEntries(columns.map(({ name, values }) => [name, values[row]])),
  );
}

export async function readRows(source: Source, options?: ReadOptions) {
  return rowsOf(await readTsFile(source, { onWarning: () => {}, ...options }));
}

/** A byte source that records how much is asked of it. */
export function counting(bytes: Uint8Array) {
  const source = {
    byteLength: bytes.length,
    read: 0,
    async slice(start: number, end: number) {
      source.read += end - start;
      return bytes.slice(start, end);
    },
  };
  return source;
}

export async function failureOf(work: Promise<unknown>) {
  const outcome = await work.then(
    () => new Error("It did not fail."),
    (error: unknown) => error,
  );
  if (outcome instanceof TsFileError) return outcome;
  throw outcome;
}
