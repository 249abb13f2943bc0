// Cuts rows that are sorted by their partition columns into one stream for each `key=value` folder.
import { batchOf } from "@tsfile-js/core/internal";
import { type RecordBatch, Schema } from "apache-arrow";
import { cellReader, type CellStyle } from "../formats/cells/cells.js";
import { emptyBatch } from "../plan/arrow-types.js";

export interface Partition {
  readonly folders: readonly string[];
  /** Without the partition columns. It must be read to its end before the next partition. */
  readonly batches: AsyncIterable<RecordBatch>;
}

interface Stretch {
  readonly path: string;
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

/** With `keepsSchema`, no rows give one partition of nulls, from which the columns can be read. */
export async function* partitionsOf(
  batches: AsyncIterable<RecordBatch>,
  columns: readonly number[],
  keepsSchema = false,
): AsyncGenerator<Partition> {
  const stretches = stretchesOf(batches, columns, keepsSchema);
  let next = await stretches.next();

  async function* take(path: string): AsyncGenerator<RecordBatch> {
    for (; !next.done && next.value.path === path; next = await stretches.next()) {
      yield next.value.batch;
    }
  }
  try {
    while (!next.done)
      yield { folders: next.value.path.split("/"), batches: take(next.value.path) };
  } finally {
    await stretches.return(undefined);
  }
}

async function* stretchesOf(
  batches: AsyncIterable<RecordBatch>,
  columns: readonly number[],
  keepsSchema: boolean,
): AsyncGenerator<Stretch> {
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

    for (let start = 0, end = 0; start < numRows; start = end) {
      const path = pathAt(start);
      while (++end < numRows && pathAt(end) === path);
      const children = data.children.filter(isKept).map((child) => child.slice(start, end - start));
      yield { path, batch: batchOf(schema, children, end - start) };
    }
  }
  if (keepsSchema && schema && !hasRows) {
    yield { path: keys.map((key) => `${key}=${NULL_VALUE}`).join("/"), batch: emptyBatch(schema) };
  }
}

/** The characters that Spark escapes, and those that Windows refuses. */
function escape(text: string): string {
  return text.replace(/[^ -~\x80-\uffff]|["#%'*/:=?\\{[\]^<>|]|[. ]$/g, percent);
}

function percent(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}
