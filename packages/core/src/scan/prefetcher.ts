import type { Block } from "../format/byte-reader.js";
import { groupBy } from "../group-by.js";
import type { Chunk } from "../metadata/model.js";
import type { ChunkRead } from "../plan/chunk-reads.js";
import type { Input } from "../source/input.js";
import { forEachAhead } from "./map-ahead.js";
import { FILES_AT_ONCE } from "./open-files.js";

/** Reads are issued in bundles of about this size, a few bundles ahead of the decoder. */
const BUNDLE_BYTES = 2 * 1024 * 1024;
const BUNDLES_AHEAD = 3;

/** A scan that is likely to stop early starts with bundles this small, and doubles them. */
const FIRST_BUNDLE_BYTES = 4096;

interface Bundle {
  readonly number: number;
  readonly reads: ChunkRead[];
  loading?: Promise<void>;
  /** Each is dropped when it has been taken, so that memory is freed behind the scan. */
  blocks?: (Block | undefined)[];
}

/** Fetches the heads of chunks ahead of their use, given the order in which they will be used. */
export class Prefetcher {
  private readonly startsSlowly: boolean;
  private reached = -1;
  private readonly bundles: Bundle[] = [];
  private readonly places = new Map<Chunk, { bundle: Bundle; index: number }>();

  constructor(reads: readonly ChunkRead[], startsSlowly: boolean) {
    this.startsSlowly = startsSlowly;
    let budget = startsSlowly ? FIRST_BUNDLE_BYTES : BUNDLE_BYTES;
    let room = 0;
    for (const read of reads) {
      if (room <= 0) {
        this.bundles.push({ number: this.bundles.length, reads: [] });
        room = budget;
        budget = Math.min(2 * budget, BUNDLE_BYTES);
      }
      const bundle = this.bundles[this.bundles.length - 1];
      this.places.set(read.chunk, { bundle, index: bundle.reads.length });
      bundle.reads.push(read);
      room -= read.end - read.start;
    }
  }

  /** Starts the first reads before anything has been asked for. */
  start(): void {
    if (this.bundles.length > 0) this.loadFrom(0);
  }

  take(chunk: Chunk, input: Input): Block | Promise<Block> {
    const place = this.places.get(chunk);
    // With no bytes at hand, the chunk's reader fetches what it needs.
    if (!place) return input.read(chunk.offset, chunk.offset);
    const { bundle, index } = place;
    if (bundle.number > this.reached) this.loadFrom(bundle.number);
    if (!bundle.blocks) return this.load(bundle).then(() => this.take(chunk, input));
    const block = bundle.blocks[index];
    bundle.blocks[index] = undefined;
    return block ?? input.read(chunk.offset, chunk.offset);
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
    bundle.loading ??= fetchAll(bundle.reads).then((blocks) => {
      bundle.blocks = blocks;
    });
    return bundle.loading;
  }
}

async function fetchAll(reads: readonly ChunkRead[]): Promise<Block[]> {
  const [{ input: first }] = reads;
  if (reads.every(({ input }) => input === first)) return first.readAll(reads);
  const blocks = new Array<Block>(reads.length);
  const fetchOfFile = async ([input, positions]: [Input, number[]]): Promise<void> => {
    const fetched = await input.readAll(positions.map((position) => reads[position]));
    positions.forEach((position, i) => (blocks[position] = fetched[i]));
  };
  const byFile = groupBy(reads.keys(), (position) => reads[position].input);
  await forEachAhead(byFile, FILES_AT_ONCE, fetchOfFile);
  return blocks;
}
