import { closeSync, constants, fstatSync, openSync, read, readSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { messageOf, TsFileError } from "../../errors.js";
import type { OpenSource } from "../../source/input.js";

const readAsync = promisify(read);

/**
 * A trip through the thread pool takes longer than a small read, and a lookup is a chain of small
 * reads. Larger ones go to the pool, where they overlap with decoding.
 */
const LARGEST_BLOCKING_READ = 512 * 1024;

export function openPath(location: string | URL): OpenSource {
  const name = String(location);
  let descriptor: number | undefined;
  try {
    const path = /^file:/i.test(name) ? fileURLToPath(name) : name;
    // Without the second flag, opening a named pipe would wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const status = fstatSync(descriptor);
    if (!status.isFile()) {
      const kind = status.isDirectory() ? "a directory" : "a pipe or a device";
      throw new TsFileError("IO_ERROR", `${name} is ${kind}. Name a file.`);
    }
    return new LocalFile(path, descriptor, status.size);
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw explainFileError(error, name);
  }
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

class LocalFile implements OpenSource {
  readonly name: string;
  readonly byteLength: number;
  private readonly descriptor: number;
  private readsUnderWay = 0;
  private isClosed = false;

  constructor(name: string, descriptor: number, byteLength: number) {
    this.name = name;
    this.descriptor = descriptor;
    this.byteLength = byteLength;
  }

  slice(start: number, end: number): Uint8Array | Promise<Uint8Array> {
    if (this.isClosed) throw new Error("the file is closed");
    const bytes = Buffer.allocUnsafeSlow(end - start);
    if (bytes.length > LARGEST_BLOCKING_READ) return this.fill(bytes, start);
    let filled = 0;
    while (filled < bytes.length) {
      const size = readSync(this.descriptor, bytes, filled, bytes.length - filled, start + filled);
      if (size === 0) break;
      filled += size;
    }
    return bytes.subarray(0, filled);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.releaseWhenIdle();
  }

  private async fill(bytes: Uint8Array, start: number): Promise<Uint8Array> {
    this.readsUnderWay++;
    try {
      let filled = 0;
      while (filled < bytes.length) {
        const size = Math.min(bytes.length - filled, 2 ** 30);
        const { bytesRead } = await readAsync(this.descriptor, bytes, filled, size, start + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return bytes.subarray(0, filled);
    } finally {
      this.readsUnderWay--;
      this.releaseWhenIdle();
    }
  }

  /** A descriptor closed under a pending read could by then belong to another file. */
  private releaseWhenIdle(): void {
    if (this.isClosed && this.readsUnderWay === 0) closeSync(this.descriptor);
  }
}
