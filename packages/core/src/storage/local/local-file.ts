import { closeSync, constants, fstatSync, openSync, read, readSync, statSync } from "node:fs";
import { promisify } from "node:util";
import { messageOf, TsFileError } from "../../base/errors.js";
import type { OpenSource } from "../input.js";
import { fileChanged, type FileVersion, isOldEnough } from "../stamps.js";
import { acquire, releaseIfIdle, withDescriptor } from "./descriptors.js";
import { areSeparateFiles, changeBetween, stampOf, type Status, statusOf } from "./stamp.js";

const readAsync = promisify(read);

/**
 * A trip through the thread pool takes longer than a small read, and a lookup is a chain of small
 * reads. Larger ones go to the pool, where they overlap with decoding.
 */
const LARGEST_BLOCKING_READ = 512 * 1024;

/** Node refuses a length that does not fit in 31 bits. */
const LARGEST_READ = 2 ** 30;

const ENDING_LENGTH = 128;

/** How long an append that is under way is given to show in the size. */
const APPEND_MILLISECONDS = 20;

/** For so long after a listing, a file that was at rest is opened without another `stat`. */
const FRESH_MILLISECONDS = 100;

/** One version of a file, which all openings of one directory entry read. */
export class LocalVersion implements FileVersion {
  /** How the file was found. */
  status: Status;
  /** How it was when its bytes were last found unchanged. Undefined before the first read. */
  checked: Status | undefined;
  /**
   * Its last bytes when it was first read. Appending keeps them, and rewriting hardly ever does.
   */
  ending: Buffer | undefined;
  /** Whether a writer is known to be appending to it. */
  isGrowing = false;
  /** Whether it had been at rest for so long that any change must show in its times. */
  isOld: boolean;
  private readonly listedAt: number;
  private isOpened = false;
  private text: string | undefined;

  /** `listedAt` is a time from before the `stat`. */
  constructor(status: Status, listedAt: number) {
    this.status = status;
    this.listedAt = listedAt;
    this.isOld = isOldEnough(Math.max(status.mtimeMs, status.ctimeMs), listedAt);
  }

  get byteLength(): number {
    return this.status.size;
  }

  get stamp(): string {
    return (this.text ??= stampOf(this.status));
  }

  /**
   * A file that is longer than it was listed may have been rewritten, and would be cut at the old
   * size. At its first opening nothing of it has been read, so it is taken as it is then.
   */
  catchUp(path: string): void {
    if (this.isOpened) return;
    this.isOpened = true;
    if (this.isOld && Date.now() - this.listedAt < FRESH_MILLISECONDS) return;
    try {
      const now = statSync(path);
      if (changeBetween(this.status, now) !== "grown") return;
      this.status = now;
      this.text = undefined;
      this.isGrowing = true;
      this.isOld = false;
    } catch {
      // The first read meets the same failure, and explains it.
    }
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

/**
 * A file as it was listed. It borrows a descriptor when it is read, and may lose it at any time.
 */
export class LocalFile implements OpenSource {
  readonly name: string;
  readonly byteLength: number;
  private readonly version: LocalVersion;
  private isClosed = false;

  constructor(path: string, version: LocalVersion) {
    version.catchUp(path);
    this.name = path;
    this.version = version;
    this.byteLength = version.byteLength;
  }

  get stamp(): string {
    return this.version.stamp;
  }

  get cacheKey(): string | undefined {
    return this.version.isOld ? `${this.name} ${this.stamp}` : undefined;
  }

  alsoAnswersTo(stamp: string, mayBeCopy: boolean): boolean {
    const [other, own] = [statusOf(stamp), this.version.status];
    return (mayBeCopy && areSeparateFiles(other, own)) || changeBetween(other, own) === "none";
  }

  slice(start: number, end: number): Uint8Array | Promise<Uint8Array> {
    const length = Math.max(0, Math.min(end, this.byteLength) - start);
    if (length > LARGEST_BLOCKING_READ) return this.readLater(start, length);
    try {
      const { descriptor } = acquire(this);
      const bytes = readBytes(descriptor, Buffer.allocUnsafeSlow(length), start);
      this.check(descriptor);
      return bytes;
    } finally {
      if (this.isClosed) releaseIfIdle(this);
    }
  }

  readNow(start: number, end: number, into: Uint8Array): number {
    try {
      return fillNow(acquire(this).descriptor, into, start, end - start);
    } finally {
      if (this.isClosed) releaseIfIdle(this);
    }
  }

  checkUnchanged(): void {
    try {
      this.check(acquire(this).descriptor);
    } finally {
      if (this.isClosed) releaseIfIdle(this);
    }
  }

  /** A read that comes after this still works, but keeps no descriptor. */
  close(): void {
    this.isClosed = true;
    releaseIfIdle(this);
  }

  reopen(): void {
    this.isClosed = false;
  }

  openDescriptor(): number {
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

  private async readLater(start: number, length: number): Promise<Uint8Array> {
    try {
      return await withDescriptor(this, async (descriptor) => {
        const bytes = await fill(descriptor, Buffer.allocUnsafeSlow(length), start);
        this.check(descriptor);
        return bytes;
      });
    } finally {
      if (this.isClosed) releaseIfIdle(this);
    }
  }

  /** A write moves the file's times before its bytes, so a check after a read covers that read. */
  private check(descriptor: number): void {
    const { version } = this;
    const now = fstatSync(descriptor);
    let change = changeBetween(version.checked ?? version.status, now);
    // An append moves the times before the size, so for an instant it looks like a rewrite.
    if (change === "rewritten" && (version.isGrowing || growsSoon(descriptor, this.byteLength))) {
      change = "grown";
    }
    if (change === "grown") {
      // The ending was read after the change, so it cannot tell an append from a rewrite.
      if (version.isOld && !version.checked) throw fileChanged(this.name);
      version.isGrowing = true;
      change = version.ending?.equals(this.readEnding(descriptor)) ? "none" : "rewritten";
    }
    if (change !== "none") throw fileChanged(this.name, `was ${change}`);
    version.checked = now;
  }

  private readEnding(descriptor: number): Buffer {
    const length = Math.min(this.byteLength, ENDING_LENGTH);
    return readBytes(descriptor, Buffer.allocUnsafe(length), this.byteLength - length);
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

/** Fewer bytes if the file ends sooner. */
function readBytes(descriptor: number, bytes: Buffer, start: number): Buffer {
  const filled = fillNow(descriptor, bytes, start, bytes.length);
  return filled === bytes.length ? bytes : bytes.subarray(0, filled);
}

function fillNow(descriptor: number, into: Uint8Array, start: number, length: number): number {
  let filled = 0;
  while (filled < length) {
    const size = readSync(
      descriptor,
      into,
      filled,
      Math.min(length - filled, LARGEST_READ),
      start + filled,
    );
    if (size === 0) break;
    filled += size;
  }
  return filled;
}

async function fill(descriptor: number, bytes: Buffer, start: number): Promise<Buffer> {
  let filled = 0;
  while (filled < bytes.length) {
    const size = Math.min(bytes.length - filled, LARGEST_READ);
    const { bytesRead } = await readAsync(descriptor, bytes, filled, size, start + filled);
    if (bytesRead === 0) return bytes.subarray(0, filled);
    filled += bytesRead;
  }
  return bytes;
}
