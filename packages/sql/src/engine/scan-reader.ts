import { unlessAborted } from "@tsfile-js/core/internal/waiting";
import type { RecordBatch } from "apache-arrow";
import type { Scan } from "../plan/resolved.js";
import { requestOf } from "../pushdown/to-predicate.js";

/** One pass over a scan. It closes its source when the signal fires, read or not. */
export class ScanReader {
  readonly #batches: AsyncIterator<RecordBatch>;
  readonly #signal: AbortSignal;

  constructor(scan: Scan, signal: AbortSignal) {
    signal.throwIfAborted();
    this.#batches = scan.source.scan(requestOf(scan), signal)[Symbol.asyncIterator]();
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
