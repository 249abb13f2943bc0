import type { FileHandle } from "node:fs/promises";

const FLUSH_BYTES = 4 * 2 ** 20;

/** Sends its bytes to the disk while more are made, so that the flush before its rename is short. */
export class GrowingFile {
  private readonly handle: FileHandle;
  private unflushed = 0;
  /** Stays set after a failure, which the system reports only once. */
  private flushing: Promise<void> | undefined;

  constructor(handle: FileHandle) {
    this.handle = handle;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const size = Math.min(bytes.length - done, 2 ** 30);
      done += (await this.handle.write(bytes, done, size)).bytesWritten;
    }
    this.unflushed += bytes.length;
    if (this.unflushed < FLUSH_BYTES || this.flushing) return;
    this.unflushed = 0;
    this.flushing = this.handle.datasync().then(() => (this.flushing = undefined));
    this.flushing.catch(() => undefined);
  }

  async close(): Promise<void> {
    try {
      await this.flushing;
    } finally {
      await this.handle.close();
    }
  }
}
