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

/** A column in Arrow's layout. */
export interface RawColumn {
  /** Fixed-width values, packed bits, the bytes of strings, or dictionary keys. */
  readonly values: Uint8Array<ArrayBuffer>;
  readonly validity?: Uint8Array<ArrayBuffer>;
  readonly offsets?: Int32Array<ArrayBuffer>;
  /** For a dictionary column: its entries from `start` on. Earlier ones were sent before. */
  readonly dictionary?: { readonly start: number; readonly entries: readonly (string | null)[] };
}

export interface RawBatch {
  readonly rows: number;
  /** Null stands for a column of nulls. */
  readonly columns: readonly (RawColumn | null)[];
}

export interface QueryText {
  readonly sql: string;
  readonly parameters: readonly (string | Uint8Array)[];
  /** The columns of each scan, in the order of the scans' numbers. */
  readonly scans: readonly (readonly Layout[])[];
  readonly output: readonly Layout[];
}

export type ToWorker =
  | { readonly kind: "start"; readonly query: number; readonly text: QueryText }
  | { readonly kind: "fetch" | "close"; readonly query: number }
  /** Answers `pull`; without a batch, the stream has ended. */
  | {
      readonly kind: "feed";
      readonly query: number;
      readonly stream: number;
      readonly batch?: RawBatch;
    }
  /** The worker sets `done` to 1 when nothing of DuckDB is running any more. */
  | { readonly kind: "shut down"; readonly done: Int32Array };

export type FromWorker =
  /** Asks for one more batch of a stream, which is one pass over a scan. */
  | {
      readonly kind: "pull";
      readonly query: number;
      readonly stream: number;
      readonly scan: number;
    }
  /** Answers `fetch`; without a batch, the result has ended. */
  | { readonly kind: "rows"; readonly query: number; readonly batch?: RawBatch }
  | { readonly kind: "failed"; readonly query: number; readonly message: string };

export const SCAN_FUNCTION = "feed";

/** The buffers to move along with a batch, rather than copy. */
export function buffersOf(batch: RawBatch | undefined): ArrayBuffer[] {
  const views = batch?.columns.flatMap((column) => [
    column?.values,
    column?.validity,
    column?.offsets,
  ]);
  return [...new Set(views?.flatMap((view) => (view?.byteLength ? [view.buffer] : [])))];
}
