import type { RecordBatch } from "apache-arrow";
import type { Scan } from "../analysis/resolved.js";
import { unlessAborted } from "./abort.js";

/** One pass over a scan. It closes its source when the signal fires, read or not. */
export class ScanReader {
  readonly #batches: AsyncIterator<RecordBatch>;
  readonly #signal: AbortSignal;

  constructor({ source, columns, filters, limit }: Scan, signal: AbortSignal) {
    signal.throwIfAborted();
    const names = columns.map(({ field }) => field.name);
    const filter = filters.length > 1 ? { op: "and" as const, operands: filters } : filters.at(0);
    this.#batches = source.scan({ columns: names, filter, limit }, signal)[Symbol.asyncIterator]();
    this.#signal = signal;
    signal.addEventListener("abort", () => {
      // The query has its outcome by now, so a failure to close has nobody to go to.
      this.#batches.return?.().catch(() => undefined);
    });
  }

  /** The next batch that has rows. */
  async next(): Promise<RecordBatch | undefined> {
    while (true) {
      const step = await unlessAborted(this.#batches.next(), this.#signal);
      if (step.done) return undefined;
      if (step.value.numRows > 0) return step.value;
    }
  }
}
