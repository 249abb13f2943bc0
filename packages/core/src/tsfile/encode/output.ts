import { ByteWriter } from "../../base/bytes/byte-writer.js";
import type { ByteSink } from "../../storage/target.js";

const BUFFER_BYTES = 2 * 2 ** 20;

/**
 * Buffers the end of a growing file. One buffer is filled while the one before it is being written.
 */
export class Output {
  writer = new ByteWriter();
  private readonly sink: ByteSink;
  private spare = new ByteWriter();
  private sent = 0;
  private sending = Promise.resolve();

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  /** The file offset of the next byte. */
  get offset(): number {
    return this.sent + this.writer.length;
  }

  get isFull(): boolean {
    return this.writer.length >= BUFFER_BYTES;
  }

  /** Hands on what has been written, and replaces `writer`. A failure shows at the next call. */
  async send(): Promise<void> {
    await this.sending;
    const full = this.writer;
    this.writer = this.spare;
    this.writer.length = 0;
    this.spare = full;
    this.sent += full.length;
    this.sending = this.sink.write(full.written());
    this.sending.catch(() => undefined);
  }

  async end(): Promise<void> {
    await this.send();
    await this.sending;
  }
}
