import { throwIfAborted, TsFileError } from "../../base/errors.js";
import type { ByteSource } from "../byte-source.js";
import type { Destination, Draft } from "../target.js";

const NAME = "the file in memory";

/** Blocks of one size need no copying as the file grows, and no search when it is read. */
const BLOCK_BYTES = 64 * 1024;

export function memoryDestination(signal: AbortSignal | undefined): Destination {
  return {
    name: NAME,
    fileName: undefined,
    begin: () => Promise.resolve(new MemoryDraft(signal)),
  };
}

class MemoryDraft implements Draft {
  private readonly signal: AbortSignal | undefined;
  private blocks: Uint8Array[] = [];
  private length = 0;

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.unlessCancelled(() => {
      for (let done = 0; done < bytes.length;) {
        const offset = this.length % BLOCK_BYTES;
        if (offset === 0) this.blocks.push(reserve(BLOCK_BYTES));
        const slice = bytes.subarray(done, done + BLOCK_BYTES - offset);
        this.blocks[this.blocks.length - 1].set(slice, offset);
        done += slice.length;
        this.length += slice.length;
      }
    });
  }

  readBack(): Promise<ByteSource> {
    return Promise.resolve({
      name: NAME,
      byteLength: this.length,
      slice: (start, end) => this.copy(start, Math.min(end, this.length)),
    });
  }

  commit(): Promise<Uint8Array> {
    return this.unlessCancelled(() => this.copy(0, this.length));
  }

  discard(): Promise<void> {
    this.blocks = [];
    this.length = 0;
    return Promise.resolve();
  }

  private copy(start: number, end: number): Uint8Array {
    const bytes = reserve(Math.max(0, end - start));
    for (let position = start; position < end;) {
      const block = this.blocks[Math.floor(position / BLOCK_BYTES)];
      const offset = position % BLOCK_BYTES;
      const slice = block.subarray(offset, offset + end - position);
      bytes.set(slice, position - start);
      position += slice.length;
    }
    return bytes;
  }

  private unlessCancelled<Result>(work: () => Result): Promise<Result> {
    return new Promise((resolve) => {
      throwIfAborted(this.signal);
      resolve(work());
    });
  }
}

function reserve(size: number): Uint8Array {
  try {
    return new Uint8Array(size);
  } catch (error) {
    const message = "The file does not fit in memory. Write it to a path, or in several parts.";
    throw new TsFileError("LIMIT_EXCEEDED", message, { cause: error });
  }
}
