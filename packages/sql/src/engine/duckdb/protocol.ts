// What the calling thread and DuckDB's thread say to each other.

/** How a column's values lie in memory, by the name of DuckDB's type. */
export const WIDTHS = {
  BOOLEAN: 1,
  TINYINT: 1,
  SMALLINT: 2,
  INTEGER: 4,
  BIGINT: 8,
  FLOAT: 4,
  DOUBLE: 8,
  DATE: 4,
  TIMESTAMP: 8,
  /** A decimal, which always crosses with 38 digits. */
  HUGEINT: 16,
  VARCHAR: 16,
  BLOB: 16,
} as const;

export type Layout = keyof typeof WIDTHS;

/** Strings in Arrow's layout: each offset is where one starts, and the last is where they end. */
export interface RawStrings {
  readonly values: Uint8Array<ArrayBuffer>;
  readonly offsets: Int32Array<ArrayBuffer>;
}

/** A column in Arrow's layout. */
export interface RawColumn {
  /** Fixed-width values, packed bits, the bytes of strings, or dictionary keys. */
  readonly values: Uint8Array<ArrayBuffer>;
  readonly validity?: Uint8Array<ArrayBuffer>;
  readonly offsets?: Int32Array<ArrayBuffer>;
  /** For a dictionary column: its entries from `start` on. Earlier ones were sent before. */
  readonly dictionary?: { readonly start: number; readonly additions: readonly RawStrings[] };
}

export interface RawBatch {
  readonly rows: number;
  /** Null stands for a column of nulls. */
  readonly columns: readonly (RawColumn | null)[];
}

/** Batches travel in groups, because each message costs as much as thousands of rows. */
export interface BatchGroup {
  readonly batches: readonly RawBatch[];
  readonly isLast: boolean;
}

export interface QueryText {
  readonly sql: string;
  readonly parameters: readonly (string | Uint8Array)[];
  /** The columns of each scan, in the order of the scans' numbers. */
  readonly scans: readonly (readonly Layout[])[];
  readonly output: readonly Layout[];
}

/** What is known of a scan when its query starts. */
export interface ScanStart {
  /** The batches that were read ahead. If they are the last, DuckDB never waits for this scan. */
  readonly head?: BatchGroup;
  /** The count of all its rows, or an estimate. */
  readonly rows: number;
}

/** DuckDB applies these to a whole database, so each combination gets a database of its own. */
export interface DatabaseOptions {
  readonly threads: number;
  /** A limit belongs to one session, which is known by its number. */
  readonly memoryLimit?: { readonly session: number; readonly bytes: number };
}

export interface WorkerData {
  readonly spillFolder: string;
  /** Counts the messages to the worker, so that it can sleep until the next one. */
  readonly messageCount: Int32Array;
  /** The worker sets this to 1 when nothing of DuckDB is running any more. */
  readonly hasShutDown: Int32Array;
}

export interface StartMessage {
  readonly kind: "start";
  readonly query: number;
  readonly text: QueryText;
  readonly scans: readonly ScanStart[];
  readonly database: DatabaseOptions;
}

export type ToWorker =
  /** Also asks for the first rows. */
  | StartMessage
  | { readonly kind: "fetch" | "close"; readonly query: number }
  /** Answers `pull`. */
  | {
      readonly kind: "feed";
      readonly query: number;
      readonly scan: number;
      readonly pass: number;
      readonly group: BatchGroup;
    }
  /** Answers `call`. */
  | { readonly kind: "results"; readonly query: number; readonly texts: readonly string[] }
  | { readonly kind: "end session"; readonly session: number }
  | { readonly kind: "shut down" };

export type FromWorker =
  /** Asks for more of a scan. DuckDB may read one several times, and the passes count from 0. */
  | { readonly kind: "pull"; readonly query: number; readonly scan: number; readonly pass: number }
  /** Answers `start` and `fetch`. After the last group, the query needs no `close`. */
  | { readonly kind: "rows"; readonly query: number; readonly group: BatchGroup }
  /** Asks for the results of a user's function. The worker does nothing else until they come. */
  | {
      readonly kind: "call";
      readonly query: number;
      readonly callback: number;
      readonly texts: readonly string[];
    }
  | { readonly kind: "failed"; readonly query: number; readonly message: string }
  /** The worker has met an error of its own. It takes no more queries, and ends when it can. */
  | { readonly kind: "broken"; readonly error: Error };

/** The size at which a group of batches is sent. */
export const GROUP_BYTES = 1 << 20;

export const SCAN_FUNCTION = "feed";
export const CALLBACK_FUNCTION = "callback";

function viewsOf({ columns }: RawBatch): ArrayBufferView<ArrayBuffer>[] {
  const views = columns.flatMap((column) => [
    column?.values,
    column?.validity,
    column?.offsets,
    ...(column?.dictionary?.additions.flatMap(({ values, offsets }) => [values, offsets]) ?? []),
  ]);
  return views.flatMap((view) => (view?.byteLength ? [view] : []));
}

/** Each row counts as a byte too, so that batches without columns fill a group as well. */
export function sizeOf(batch: RawBatch): number {
  return viewsOf(batch).reduce((size, view) => size + view.byteLength, batch.rows);
}

/** The buffers to move along with batches, rather than copy. */
export function buffersOf(batches: readonly RawBatch[]): ArrayBuffer[] {
  return [...new Set(batches.flatMap(viewsOf).map((view) => view.buffer))];
}
