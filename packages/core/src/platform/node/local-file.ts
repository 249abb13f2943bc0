import { closeSync, constants, fstatSync, openSync, read, readSync, type Stats } from "node:fs";
import { promisify } from "node:util";
import { messageOf, TsFileError } from "../../errors.js";
import type { Entry } from "../../source/file-system.js";
import type { OpenSource } from "../../source/input.js";
import { acquire, releaseIfIdle, withDescriptor } from "./local-file-pool.js";

const readAsync = promisify(read);

/**
 * A trip through the thread pool takes longer than a small read, and a lookup is a chain of small
 * reads. Larger ones go to the pool, where they overlap with decoding.
 */
const LARGEST_BLOCKING_READ = 512 * 1024;

const ENDING_LENGTH = 128;

/** The last bytes of each file when it was first opened. Appending keeps them; rewriting hardly. */
const endings = new WeakMap<Entry, Buffer>();

export function stampOf(status: Stats): string {
  return identityOf(status) + String(status.mtimeMs);
}

function identityOf({ dev, ino }: Stats): string {
  return `${dev}:${ino}:`;
}

export function explainFileError(error: unknown, path: string): TsFileError {
  if (error instanceof TsFileError) return error;
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") {
    return new TsFileError("NOT_FOUND", `${path} does not exist. Check the path.`);
  }
  const cause = code === "EACCES" ? "permission is denied" : messageOf(error);
  return new TsFileError("IO_ERROR", `Cannot open ${path}: ${cause}.`, { cause: error });
}

/** A file as it was listed. It borrows a descriptor when it is read, and may lose it at any time. */
export class LocalFile implements OpenSource {
  readonly name: string;
  readonly byteLength: number;
  private readonly entry: Entry;
  private isClosed = false;

  constructor(path: string, entry: Entry) {
    this.name = path;
    this.byteLength = entry.size;
    this.entry = entry;
  }

  slice(start: number, end: number): Uint8Array | Promise<Uint8Array> {
    const length = Math.max(0, Math.min(end, this.byteLength) - start);
    if (length > LARGEST_BLOCKING_READ) return this.readLater(start, length);
    try {
      const { descriptor } = acquire(this, () => this.open());
      return fillNow(descriptor, Buffer.allocUnsafeSlow(length), start);
    } finally {
      if (this.isClosed) releaseIfIdle(this);
    }
  }

  /** A read that comes after this still works, but keeps no descriptor. */
  close(): void {
    this.isClosed = true;
    releaseIfIdle(this);
  }

  private async readLater(start: number, length: number): Promise<Uint8Array> {
    try {
      return await withDescriptor(
        this,
        () => this.open(),
        (descriptor) => fill(descriptor, Buffer.allocUnsafeSlow(length), start),
      );
    } finally {
      if (this.isClosed) releaseIfIdle(this);
    }
  }

  private open(): number {
    let descriptor: number | undefined;
    try {
      // Without the second flag, opening a named pipe would wait for a writer.
      descriptor = openSync(this.name, constants.O_RDONLY | constants.O_NONBLOCK);
      this.checkUnchanged(descriptor);
      return descriptor;
    } catch (error) {
      if (descriptor !== undefined) closeSync(descriptor);
      const failure = explainFileError(error, this.name);
      throw failure.code === "NOT_FOUND" ? this.changed("removed") : failure;
    }
  }

  private checkUnchanged(descriptor: number): void {
    const { stamp, size } = this.entry;
    const status = fstatSync(descriptor);
    if (!stamp.startsWith(identityOf(status))) throw this.changed("replaced");
    if (status.size < size) throw this.changed("cut short");
    if (status.size === size && stampOf(status) !== stamp) throw this.changed("rewritten");

    const known = endings.get(this.entry);
    if (known && status.size === size) return;
    const length = Math.min(size, ENDING_LENGTH);
    const ending = fillNow(descriptor, Buffer.allocUnsafe(length), size - length);
    if (!known) endings.set(this.entry, ending);
    else if (!known.equals(ending)) throw this.changed("rewritten");
  }

  private changed(how: string): TsFileError {
    const message = `${this.name} was ${how} while it was being read. Read it again.`;
    return new TsFileError("IO_ERROR", message);
  }
}

function fillNow(descriptor: number, bytes: Buffer, start: number): Buffer {
  let filled = 0;
  while (filled < bytes.length) {
    const size = readSync(descriptor, bytes, filled, bytes.length - filled, start + filled);
    if (size === 0) return bytes.subarray(0, filled);
    filled += size;
  }
  return bytes;
}

async function fill(descriptor: number, bytes: Buffer, start: number): Promise<Buffer> {
  let filled = 0;
  while (filled < bytes.length) {
    const size = Math.min(bytes.length - filled, 2 ** 30);
    const { bytesRead } = await readAsync(descriptor, bytes, filled, size, start + filled);
    if (bytesRead === 0) return bytes.subarray(0, filled);
    filled += bytesRead;
  }
  return bytes;
}
