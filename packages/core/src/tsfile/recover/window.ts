import { nextTurn } from "#platform";
import { Block, ByteReader, OutOfBytes } from "../../base/bytes/byte-reader.js";
import type { Input } from "../../storage/input.js";

const WINDOW_BYTES = 1024 * 1024;

/** A view of the file that moves forward in large reads, and keeps only the last one in memory. */
export class Window {
  private readonly input: Input;
  private block = new Block(0, new Uint8Array(0));

  constructor(input: Input) {
    this.input = input;
  }

  /** A block that holds these bytes, as far as the file has them. */
  async cover(start: number, end: number): Promise<Block> {
    const { input } = this;
    if (!this.block.holds(start, Math.min(end, input.size))) {
      // Local reads block, so a cancel could not get through otherwise.
      await nextTurn();
      const wanted = Math.max(end, start + WINDOW_BYTES);
      this.block = await input.read(start, Math.min(wanted, input.size));
    }
    return this.block;
  }

  /** Parses a header of unknown size, which may not reach past `limit`. */
  async parse<Result>(
    start: number,
    limit: number,
    parse: (reader: ByteReader) => Result,
  ): Promise<Result> {
    const end = Math.min(limit, this.input.size);
    for (let wanted = start + 1; ;) {
      const block = await this.cover(start, Math.min(wanted, end));
      try {
        return parse(new ByteReader(block, start, end));
      } catch (error) {
        if (!(error instanceof OutOfBytes) || block.end >= end) throw error;
        wanted = start + 2 * (block.end - start);
      }
    }
  }
}
