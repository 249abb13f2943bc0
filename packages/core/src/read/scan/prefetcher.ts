import type { Block } from "../../base/bytes/byte-reader.js";
import { mapByFile } from "../../base/parallel.js";
import type { Input } from "../../storage/input.js";
import type { Chunk } from "../../tsfile/metadata/model.js";
import type { ChunkRead } from "../plan/chunk-reads.js";

/** Reads are issued in bundles of about this size, a few bundles ahead of the decoder. */
const BUNDLE_BYTES = 2 * 1024 * 1024;
const BUNDLES_AHEAD = 3;

/** A scan that is likely to stop early starts with bundles this small, and doubles them. */
const FIRST_BUNDLE_BYTES = 4096;

interface Bundle {
  readonly number: number;
  /** The positions of its reads. */
  readonly start: number;
  end: number;
  loading?: Promise<void>;
  /** Each is dropped when it has been taken, so that memory is freed behind the scan. */
  blocks?: (Block | undefined)[];
}

/** Fetches the heads of chunks ahead of their use, given the order in which they will be used. */
export class Prefetcher {
  private readonly reads: readonly ChunkRead[];
  private readonly startsSlowly: boolean;
  private reached = -1;
  private readonly bundles: Bundle[] = [];
  private readonly bundleOf: readonly Bundle[];
  private next = 0;
  /** Made only if chunks are asked for in another order. */
  private positions: Map<Chunk, number> | undefined;

  constructor(reads: readonly ChunkRead[], startsSlowly: boolean) {
    this.reads = reads;
    this.startsSlowly = startsSlowly;
    let budget = startsSlowly ? FIRST_BUNDLE_BYTES : BUNDLE_BYTES;
    let room = 0;
    this.bundleOf = reads.map((read, position) => {
      if (room <= 0) {
        this.bundles.push({ number: this.bundles.length, start: position, end: position });
        room = budget;
        budget = Math.min(2 * budget, BUNDLE_BYTES);
      }
      const bundle = this.bundles[this.bundles.length - 1];
      bundle.end++;
      room -= read.end - read.start;
      return bundle;
    });
  }

  /** Starts the first reads before anything has been asked for. */
  start(): void {
    if (this.bundles.length > 0) this.loadFrom(0);
  }

  take(chunk: Chunk, input: Input): Block | Promise<Block> {
    const position = this.positionOf(chunk);
    // With no bytes at hand, the chunk's reader fetches what it needs.
    if (position === undefined) return input.read(chunk.offset, chunk.offset);
    const bundle = this.bundleOf[position];
    if (bundle.number > this.reached) this.loadFrom(bundle.number);
    if (!bundle.blocks) return this.load(bundle).then(() => this.take(chunk, input));
    const block = bundle.blocks[position - bundle.start];
    bundle.blocks[position - bundle.start] = undefined;
    this.next = position + 1;
    return block ?? input.read(chunk.offset, chunk.offset);
  }

  private positionOf(chunk: Chunk): number | undefined {
    if (this.reads.at(this.next)?.chunk === chunk) return this.next;
    this.positions ??= new Map(this.reads.map((read, position) => [read.chunk, position]));
    return this.positions.get(chunk);
  }

  private loadFrom(first: number): void {
    this.reached = first;
    const ahead = this.startsSlowly ? Math.min(first >> 2, BUNDLES_AHEAD) : BUNDLES_AHEAD;
    const last = Math.min(first + ahead, this.bundles.length - 1);
    for (let number = first; number <= last; number++) {
      const bundle = this.bundles[number];
      // A failure is reported when the bundle is needed, which it may never be.
      if (!bundle.loading) this.load(bundle).catch(() => undefined);
    }
  }

  private load(bundle: Bundle): Promise<void> {
    bundle.loading ??= fetchAll(this.reads.slice(bundle.start, bundle.end)).then((blocks) => {
      bundle.blocks = blocks;
    });
    return bundle.loading;
  }
}

function fetchAll(reads: readonly ChunkRead[]): Promise<Block[]> {
  return mapByFile(
    reads,
    ({ input }) => input,
    (input, ofFile) => input.readAll(ofFile),
  );
}
