// Cuts the data to write into slices, so that a huge batch does not overrun the writer's buffer.
import type { Data, Field, RecordBatch, Schema, Table } from "apache-arrow";
import { TsFileError } from "../../base/errors.js";
import { adoptBatch, adoptSchema } from "./adopt.js";
import { CellFault, invalidCell } from "./cell-fault.js";

export type WriteData = Table | RecordBatch | Iterable<RecordBatch> | AsyncIterable<RecordBatch>;

/** Consecutive rows of one batch. */
export interface BatchSlice {
  /** The schema of the first batch, which all others must match. */
  readonly schema: Schema;
  readonly columns: readonly Data[];
  readonly length: number;
  /** How many rows of the data come before this slice. */
  readonly firstRow: number;
}

const MOST_ROWS = 65_536;
const FEWEST_ROWS = 8;

/** Gives at least one slice, which may be empty, so that the schema is always known. */
export async function* slicesOf(data: WriteData, bytesEach: number): AsyncGenerator<BatchSlice> {
  let schema = isTable(data) ? adoptSchema(data.schema) : undefined;
  let firstRow = 0;
  for await (const given of batchesOf(data)) {
    if (!isBatch(given)) throw notArrow();
    const batch = adoptBatch(given);
    schema ??= batch.schema;
    checkSchema(batch.schema, schema, firstRow);

    const { children, length: rows } = batch.data;
    const fitting = Math.floor((bytesEach * rows) / (children.reduce(addBytes, 0) + 1));
    const step = Math.min(Math.max(fitting, FEWEST_ROWS), MOST_ROWS);
    for (let start = 0; start < rows; start += step) {
      const length = Math.min(step, rows - start);
      const columns = children.map((child) =>
        child.length === length ? child : child.slice(start, length),
      );
      yield { schema, columns, length, firstRow };
      firstRow += length;
    }
  }
  if (!schema) {
    const message = "The data has no batch, and so no columns. Give a Table, or an empty batch.";
    throw new TsFileError("INVALID_DATA", message);
  }
  if (firstRow === 0) yield { schema, columns: [], length: 0, firstRow };
}

/**
 * Runs `read` on one column of a slice, and turns a `CellFault` into an error that names the cell.
 */
export function readColumn<Result>(
  slice: BatchSlice,
  index: number,
  read: (data: Data) => Result,
): Result {
  try {
    return read(slice.columns[index]);
  } catch (fault) {
    if (!(fault instanceof CellFault)) throw fault;
    throw invalidCell(slice.schema.fields[index].name, slice.firstRow + fault.row, fault.message);
  }
}

/** A slice of a text column shares all the bytes of its parent, so only its own are counted. */
export function addBytes(sum: number, { length, valueOffsets }: Data): number {
  const offsets = valueOffsets as ArrayLike<number | bigint> | undefined;
  const textBytes = offsets && length > 0 ? Number(offsets[length]) - Number(offsets[0]) : 0;
  return sum + 8 * length + textBytes;
}

function batchesOf(data: WriteData): Iterable<unknown> | AsyncIterable<unknown> {
  if (isTable(data)) return data.batches;
  if (isBatch(data)) return [data];
  if (!isObject(data)) throw notArrow();
  if (Symbol.iterator in data || Symbol.asyncIterator in data) return data;
  throw notArrow();
}

// These tests look at properties and not at classes, since the data may come from another copy of
// Arrow.

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isTable(value: unknown): value is Table {
  return isObject(value) && "schema" in value && "batches" in value && Array.isArray(value.batches);
}

function isBatch(value: unknown): value is RecordBatch {
  if (!isObject(value) || isTable(value)) return false;
  return "schema" in value && "numRows" in value && "data" in value;
}

function notArrow(): TsFileError {
  return new TsFileError(
    "INVALID_OPTION",
    "The data must be an Arrow Table, or an iterable of RecordBatch. Arrow's `tableFromArrays` " +
      "and `tableFromJSON` make a Table of plain values.",
  );
}

function checkSchema(schema: Schema, first: Schema, firstRow: number): void {
  if (schema === first) return;
  for (let i = 0; i < Math.max(schema.fields.length, first.fields.length); i++) {
    const [found, expected] = [schema, first].map(({ fields }) => describe(fields.at(i)));
    if (found === expected) continue;
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `The batch that starts at row ${firstRow + 1} has ${found} where the first batch has ` +
        `${expected}. Give all batches the same columns.`,
    );
  }
}

function describe(field: Field | undefined): string {
  return field ? `the column ${JSON.stringify(field.name)} (${String(field.type)})` : "no column";
}
