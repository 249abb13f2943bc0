import type { RecordBatch } from "apache-arrow";
import { cellReader, type CellStyle } from "./cells.js";

export type Batches = AsyncIterable<RecordBatch> | Iterable<RecordBatch>;

/** Small chunks let output start at once, and their short-lived strings are cheap to collect. */
const CELLS_PER_CHUNK = 8192;

/** The fixed text of a line. */
export interface LineLayout {
  /** What stands before each column's cell. */
  readonly prefixes: readonly string[];
  readonly end: string;
}

/** A batch as text, a line for each row, in chunks of whole lines. */
export function* lineChunks(
  batch: RecordBatch,
  style: CellStyle,
  { prefixes, end }: LineLayout,
): Generator<string> {
  // Columns are taken by position, since names may repeat.
  const readers = batch.data.children.map((data) => cellReader(data, style));
  const rowsPerChunk = Math.ceil(CELLS_PER_CHUNK / Math.max(1, readers.length));

  for (let first = 0; first < batch.numRows; first += rowsPerChunk) {
    const lines = new Array<string>(Math.min(rowsPerChunk, batch.numRows - first)).fill("");
    readers.forEach((read, column) => {
      const prefix = prefixes[column];
      for (let line = 0; line < lines.length; line++) lines[line] += prefix + read(first + line);
    });
    yield lines.join(end) + end;
  }
}
