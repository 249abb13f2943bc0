// A file on a disk or in HDFS: written under a hidden name beside its own, and then renamed.
import { throwIfAborted, TsFileError } from "../base/errors.js";
import { MAGIC, MODS_FORMATS } from "../read/files/candidate.js";
import { joinPath } from "../read/files/storage.js";
import type { ByteSource } from "./byte-source.js";
import type { OpenSource } from "./input.js";
import { hiddenName, lastNameOf, type NewFile, parentOf, type Place } from "./store.js";
import type { Destination, Draft } from "./target.js";

export interface FilePlan extends Place {
  readonly overwrite: boolean;
  readonly signal: AbortSignal | undefined;
}

export function storedDestination(plan: FilePlan): Destination {
  const { store, path } = plan;
  return {
    name: store.nameOf(path),
    fileName: lastNameOf(path),
    async begin() {
      throwIfAborted(plan.signal);
      const draftPath = joinPath(parentOf(path), hiddenName("tmp"));
      return new StoredDraft(plan, draftPath, await store.create(draftPath, path));
    },
  };
}

export function alreadyExists(name: string): TsFileError {
  const message = `${name} already exists. Choose another name, or set \`overwrite\` to replace it.`;
  return new TsFileError("ALREADY_EXISTS", message);
}

class StoredDraft implements Draft {
  private readonly plan: FilePlan;
  private readonly draftPath: string;
  private readonly file: NewFile;
  private readonly readers: OpenSource[] = [];
  private start = "";
  private closing: Promise<void> | undefined;
  private isSettled = false;

  constructor(plan: FilePlan, draftPath: string, file: NewFile) {
    this.plan = plan;
    this.draftPath = draftPath;
    this.file = file;
  }

  async write(bytes: Uint8Array): Promise<void> {
    throwIfAborted(this.plan.signal);
    this.start += String.fromCharCode(...bytes.subarray(0, MAGIC.length - this.start.length));
    try {
      await this.file.write(bytes);
    } catch (error) {
      // A file with a gap must never be committed, whatever the caller makes of this error.
      this.closing = Promise.reject(error as Error);
      await this.closing;
    }
  }

  async readBack(): Promise<ByteSource> {
    const { store } = this.plan;
    await this.close();
    const entry = await store.stat(this.draftPath);
    if (!entry) {
      const message = `${store.nameOf(this.draftPath)} was removed while in use. Write again.`;
      throw new TsFileError("IO_ERROR", message);
    }
    const reader = store.open(this.draftPath, entry);
    this.readers.push(reader);
    return reader;
  }

  async commit(): Promise<undefined> {
    const { store, path, overwrite, signal } = this.plan;
    try {
      await this.close();
      this.closeReaders();
      const staleMods = await this.findMods();
      throwIfAborted(signal);
      if (!(await store.rename(this.draftPath, path, { replace: overwrite }))) {
        throw alreadyExists(store.nameOf(path));
      }
      this.isSettled = true;
      for (const mods of staleMods) await store.remove(mods);
    } finally {
      await this.discard();
    }
  }

  async discard(): Promise<void> {
    if (this.isSettled) return;
    this.isSettled = true;
    this.closeReaders();
    await this.file.abandon();
    await this.plan.store.remove(this.draftPath).catch(() => undefined);
  }

  private close(): Promise<void> {
    return (this.closing ??= this.file.close());
  }

  private closeReaders(): void {
    for (const reader of this.readers.splice(0)) reader.close?.();
  }

  /** The deletions of an earlier TsFile of this name would be applied to the new one. */
  private async findMods(): Promise<string[]> {
    const { store, path, overwrite } = this.plan;
    if (this.start !== MAGIC) return [];
    const found: string[] = [];
    for (const mods of MODS_FORMATS.map((format) => `${path}.${format}`)) {
      if (await store.stat(mods)) found.push(mods);
    }
    if (found.length === 0 || overwrite) return found;
    throw new TsFileError(
      "ALREADY_EXISTS",
      `${store.nameOf(found[0])} holds deletions that would hide rows of the new file. ` +
        "Choose another name, or set `overwrite` to remove them.",
    );
  }
}
