// Reads the scans of one query on the calling thread, where the user's objects live.
import { unlessAborted } from "@tsfile-js/core/internal/waiting";
import type { Scan } from "../../plan/resolved.js";
import { requestOf } from "../../pushdown/to-predicate.js";
import { ScanReader } from "../scan-reader.js";
import {
  type BatchGroup,
  GROUP_BYTES,
  type RawBatch,
  SCAN_FUNCTION,
  type ScanStart,
  sizeOf,
} from "./protocol.js";
import { BatchPacker } from "./raw-batches.js";

/**
 * So much of a scan is read before DuckDB plans. The bound is a size and not a time, because the
 * plan decides in which order sums add up, and so must be the same in every run.
 */
const HEAD_BYTES = 8 << 20;

/** Further scans are not opened before their turn, so that a long union holds little memory. */
const MOST_HEADS = 4;

/** Left alone, DuckDB takes a feed for one row, and joins by nested loops. */
const ASSUMED_ROWS = 1_000_000;

const FEED_CALL = new RegExp(`${SCAN_FUNCTION}\\(\\d+, (\\d+)\\)`, "g");

/** Drops the placeholder of a feed that has no rows yet (see feed.ts), and sleeps a moment. */
const IS_READY = "CASE WHEN ready THEN true ELSE coalesce(sleep_ms(1), 0) = 1 END";

/** One pass over a scan, in groups of batches. */
class Pass {
  readonly #reader: ScanReader;
  readonly #packer: BatchPacker;
  #previous: Promise<unknown> = Promise.resolve();

  constructor(scan: Scan, signal: AbortSignal) {
    this.#reader = new ScanReader(scan, signal);
    this.#packer = new BatchPacker(scan.source.givesBuffers);
  }

  /** Reads until the batches have this size, after all earlier reads. */
  read(bytes: number): Promise<BatchGroup> {
    const group = this.#previous.then(() => this.#gather(bytes));
    this.#previous = group;
    return group;
  }

  async #gather(bytes: number): Promise<BatchGroup> {
    const batches: RawBatch[] = [];
    for (let size = 0; size < bytes;) {
      const next = await this.#reader.next();
      if (!next) return { batches, isLast: true };
      const batch = this.#packer.pack(next);
      batches.push(batch);
      size += sizeOf(batch);
    }
    return { batches, isLast: false };
  }
}

export class ScanInputs {
  readonly #scans: readonly Scan[];
  readonly #signal: AbortSignal;
  readonly #passes: (Pass | undefined)[][];

  constructor(scans: readonly Scan[], signal: AbortSignal) {
    this.#scans = scans;
    this.#signal = signal;
    this.#passes = scans.map(() => []);
  }

  /** Reads the first rows of the scans. Small ones end here, and their row count is then exact. */
  start(): Promise<ScanStart[]> {
    const starts = this.#scans.map(async (scan, number): Promise<ScanStart> => {
      const head = number < MOST_HEADS ? await this.#pass(number, 0).read(HEAD_BYTES) : undefined;
      const seen = head?.batches.reduce((count, { rows }) => count + rows, 0) ?? 0;
      if (head?.isLast) return { head, rows: seen };
      const estimate = await scan.source.estimateRows?.(requestOf(scan), this.#signal);
      const rows = Math.min(estimate ?? ASSUMED_ROWS, scan.limit ?? Number.MAX_SAFE_INTEGER);
      return { head, rows: Math.max(seen, Math.ceil(rows)) };
    });
    return unlessAborted(Promise.all(starts), this.#signal);
  }

  next(scan: number, pass: number): Promise<BatchGroup> {
    return this.#pass(scan, pass).read(GROUP_BYTES);
  }

  #pass(scan: number, pass: number): Pass {
    return (this.#passes[scan][pass] ??= new Pass(this.#scans[scan], this.#signal));
  }
}

/** Lets the SQL wait for the scans that have more to come. It holds no text of the user's. */
export function withWaits(sql: string, scans: readonly ScanStart[]): string {
  return sql.replace(FEED_CALL, (call, scan: string) =>
    scans[Number(scan)].head?.isLast ? call : `${call} WHERE ${IS_READY}`,
  );
}
