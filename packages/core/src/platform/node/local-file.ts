import { closeSync, constants, fstatSync, openSync, read, readSync, statSync } from "node:fs";
import { promisify } from "node:util";
import { messageOf, TsFileError } from "../../base/errors.js";
import type { Entry } from "../../storage/file-system.js";
import type { OpenSource } from "../../storage/input.js";
import { fileChanged } from "../../storage/stamps.js";
import { acquire, releaseIfIdle, withDescriptor } from "./local-file-pool.js";
import { areSeparateFiles, changeBetween, stampOf } from "./local-stamp.js";

const readAsync = promisify(read);

/**
 * A trip through the thread pool takes longer than a small read, and a lookup is a chain of small
 * reads. Larger ones go to the pool, where they overlap with decoding.
 */
const LARGEST_BLOCKING_READ = 512 * 1024;

const ENDING_LENGTH = 128;

/** How long an append that is under way is given to show in the size. */
const APPEND_MILLISECONDS = 20;

/** The version of a listed file that all its openings read. */
interface Version {
  readonly size: number;
  readonly stamp: string;
  /** The stamp when the bytes were last found unchanged. */
  latestStamp: string;
  /** The last bytes when it was first read. Appending keeps them; rewriting hardly. */
  ending?: Buffer;
  /** Whether a writer is known to be appending to it. */
  isGrowing: boolean;
}

const versions = new WeakMap<Entry, Version>();

/**
 * A file that is longer than it was listed may have been rewritten, and would be cut at the old
 * size. Nothing of it has been read yet, so it is taken as it is now.
 */
function firstVersion(path: string, entry: Entry): Version {
  let { size, stamp } = entry;
  try {
    const status = statSync(path, { bigint: true });
    const now = stampOf(status);
    if (changeBetween(stamp, now) === "grown") [size, stamp] = [Number(status.size), now];
  } catch {
    // The first read meets the same failure, and explains it.
  }
  return { size, stamp, latestStamp: stamp, isGrowing: size > entry.size };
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
  readonly stamp: string;
  private readonly version: Version;
  private isClosed = false;

  constructor(path: string, entry: Entry) {
    this.name = path;
    this.version = versions.get(entry) ?? firstVersion(path, entry);
    versions.set(entry, this.version);
    this.byteLength = this.version.size;
    this.stamp = this.version.stamp;
  }

  alsoAnswersTo(stamp: string, mayBeCopy: boolean): boolean {
    if (mayBeCopy && areSeparateFiles(stamp, this.stamp)) return true;
    return changeBetween(stamp, this.stamp) === "none";
  }

  slice(start: number, end: number): Uint8Array | Promise<Uint8Array> {
    const length = Math.max(0, Math.min(end, this.byteLength) - start);
    if (length > LARGEST_BLOCKING_READ) return this.readLater(start, length);
    try {
      const { descriptor } = acquire(this, () => this.open());
      const bytes = fillNow(descriptor, Buffer.allocUnsafeSlow(length), start);
      this.checkUnchanged(descriptor);
      return bytes;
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
        async (descriptor) => {
          const bytes = await fill(descriptor, Buffer.allocUnsafeSlow(length), start);
          this.checkUnchanged(descriptor);
          return bytes;
        },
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
      this.version.ending ??= this.readEnding(descriptor);
      return descriptor;
    } catch (error) {
      if (descriptor !== undefined) closeSync(descriptor);
      const failure = explainFileError(error, this.name);
      throw failure.code === "NOT_FOUND" ? fileChanged(this.name, "was removed") : failure;
    }
  }

  /** A write moves the file's times before its bytes, so a check after a read covers that read. */
  private checkUnchanged(descriptor: number): void {
    const { version } = this;
    const stamp = stampOf(fstatSync(descriptor, { bigint: true }));
    if (stamp === version.latestStamp) return;

    let change = changeBetween(version.latestStamp, stamp);
    // An append moves the times before the size, so for an instant it looks like a rewrite.
    if (change === "rewritten" && (version.isGrowing || growsSoon(descriptor, this.byteLength))) {
      change = "grown";
    }
    if (change === "grown") {
      version.isGrowing = true;
      change = version.ending?.equals(this.readEnding(descriptor)) ? "none" : "rewritten";
    }
    if (change !== "none") throw fileChanged(this.name, `was ${change}`);
    version.latestStamp = stamp;
  }

  private readEnding(descriptor: number): Buffer {
    const length = Math.min(this.byteLength, ENDING_LENGTH);
    return fillNow(descriptor, Buffer.allocUnsafe(length), this.byteLength - length);
  }
}

/** It blocks, but only a read that is otherwise about to fail. */
function growsSoon(descriptor: number, size: number): boolean {
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; waited < APPEND_MILLISECONDS; waited++) {
    if (fstatSync(descriptor).size > size) return true;
    Atomics.wait(neverSignalled, 0, 0, 1);
  }
  return false;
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
