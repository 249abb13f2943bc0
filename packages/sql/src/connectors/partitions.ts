// Cuts rows that are sorted by their partition columns into one stream for each `key=value` folder.
import { batchOf, emptyBatch } from "@tsfile-js/core/internal/arrow";
import { cellReader, type CellStyle } from "@tsfile-js/formats/internal/values";
import { type RecordBatch, Schema } from "apache-arrow";

export interface Partition {
  readonly folders: readonly string[];
  /** The rows without their partition columns. Read them to the end before the next partition. */
  readonly batches: AsyncIterable<RecordBatch>;
}

interface Run {
  readonly path: string;
  /** Rows with the same key go to the same file. */
  readonly key: string;
  readonly batch: RecordBatch;
}

/** What Hive and Spark write for a null. Readers take an empty value for one too. */
const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";

const FOLDER_STYLE: CellStyle = {
  null: NULL_VALUE,
  text: (text) => (text === NULL_VALUE ? `%5F${text.slice(1)}` : escape(text)),
  word: escape,
  nested: escape,
};

/**
 * With `keepsSchema`, no rows give one partition of nulls, from which the columns can be read.
 * A change in a column of `splitBy` starts another stream too, but makes no folder.
 */
export async function* partitionsOf(
  batches: AsyncIterable<RecordBatch>,
  columns: readonly number[],
  {
    keepsSchema = false,
    splitBy = [],
  }: { keepsSchema?: boolean; splitBy?: readonly number[] } = {},
): AsyncGenerator<Partition> {
  const runs = runsOf(batches, columns, keepsSchema, splitBy);
  let next = await runs.next();

  async function* take(key: string): AsyncGenerator<RecordBatch> {
    for (; !next.done && next.value.key === key; next = await runs.next()) {
      yield next.value.batch;
    }
  }
  try {
    while (!next.done) {
      const { path, key } = next.value;
      yield { folders: path === "" ? [] : path.split("/"), batches: take(key) };
    }
  } finally {
    await runs.return(undefined);
  }
}

async function* runsOf(
  batches: AsyncIterable<RecordBatch>,
  columns: readonly number[],
  keepsSchema: boolean,
  splitBy: readonly number[],
): AsyncGenerator<Run> {
  const isKept = (_: unknown, index: number): boolean => !columns.includes(index);
  let schema: Schema | undefined;
  let keys: string[] = [];
  let hasRows = false;
  for await (const { data, schema: whole, numRows } of batches) {
    schema ??= new Schema(whole.fields.filter(isKept), whole.metadata);
    // Readers skip a folder that starts with a dot or an underscore.
    keys = columns.map((index) => escape(whole.fields[index].name).replace(/^[._]/, percent));
    hasRows ||= numRows > 0;
    const readers = columns.map((index) => cellReader(data.children[index], FOLDER_STYLE));
    const pathAt = (row: number): string =>
      readers.map((read, i) => `${keys[i]}=${read(row)}`).join("/");
    const splitters = splitBy.map((index) => cellReader(data.children[index], FOLDER_STYLE));
    const keyAt = (row: number): string =>
      splitters.reduce((key, read) => `${key}/${read(row)}`, pathAt(row));

    for (let start = 0, end = 0; start < numRows; start = end) {
      const key = keyAt(start);
      while (++end < numRows && keyAt(end) === key);
      const children = data.children.filter(isKept).map((child) => child.slice(start, end - start));
      yield { path: pathAt(start), key, batch: batchOf(schema, children, end - start) };
    }
  }
  if (keepsSchema && schema && !hasRows) {
    const path = keys.map((key) => `${key}=${NULL_VALUE}`).join("/");
    yield { path, key: path, batch: emptyBatch(schema) };
  }
}

/** The characters that Spark escapes, and those that Windows refuses. */
function escape(text: string): string {
  return text.replace(/[^ -~\x80-\uffff]|["#%'*/:=?\\{[\]^<>|]|[. ]$/g, percent);
}

function percent(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}
