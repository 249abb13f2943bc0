// A file on a disk or in HDFS: written under a hidden name beside its own, and then renamed.
import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { MAGIC } from "../../base/types.js";
import { type ByteSource, MODS_FORMATS } from "../byte-source.js";
import type { OpenSource } from "../input.js";
import { joinPath, lastNameOf, parentOf } from "../paths.js";
import { type Destination, type Draft, notAFile } from "../target.js";
import { type FileSystemPath, hiddenName, type NewFile } from "./file-system.js";

interface FileWrite extends FileSystemPath {
  readonly overwrite: boolean;
  readonly signal: AbortSignal | undefined;
}

/** Fails early if the name is taken, but writes nothing yet. */
export async function openFile(job: FileWrite): Promise<Destination> {
  const { fileSystem, path } = job;
  const name = fileSystem.nameOf(path);
  const entry = await fileSystem.stat(path);
  if (entry?.failure) throw entry.failure;
  if (entry?.isDirectory) throw notAFile(name);
  if (entry && !job.overwrite) throw alreadyExists(name);

  // A link stays a link, and the file that it leads to is replaced.
  const destination = renamedDestination({ ...job, path: entry?.target ?? path });
  return { ...destination, name, fileName: lastNameOf(path) };
}

export function renamedDestination(job: FileWrite): Destination {
  const { fileSystem, path } = job;
  return {
    name: fileSystem.nameOf(path),
    fileName: lastNameOf(path),
    async begin() {
      throwIfAborted(job.signal);
      const draftPath = joinPath(parentOf(path), hiddenName("tmp"));
      return new RenamedDraft(job, draftPath, await fileSystem.create(draftPath, path));
    },
  };
}

function alreadyExists(name: string): TsFileError {
  const message = `${name} already exists. Choose another name, or set \`overwrite\` to replace it.`;
  return new TsFileError("ALREADY_EXISTS", message);
}

class RenamedDraft implements Draft {
  private readonly job: FileWrite;
  private readonly draftPath: string;
  private readonly file: NewFile;
  private readonly readers: OpenSource[] = [];
  private start = "";
  private closing: Promise<void> | undefined;
  private isFinished = false;

  constructor(job: FileWrite, draftPath: string, file: NewFile) {
    this.job = job;
    this.draftPath = draftPath;
    this.file = file;
  }

  async write(bytes: Uint8Array): Promise<void> {
    throwIfAborted(this.job.signal);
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
    const { fileSystem } = this.job;
    await this.close();
    const entry = await fileSystem.stat(this.draftPath);
    if (!entry) {
      const message = `${fileSystem.nameOf(this.draftPath)} was removed while in use. Write again.`;
      throw new TsFileError("IO_ERROR", message);
    }
    const reader = await fileSystem.open(this.draftPath, entry);
    this.readers.push(reader);
    return reader;
  }

  async commit(): Promise<undefined> {
    const { fileSystem, path, overwrite, signal } = this.job;
    try {
      await this.close();
      this.closeReaders();
      const staleMods = await this.findMods();
      throwIfAborted(signal);
      if (!(await fileSystem.rename(this.draftPath, path, { replace: overwrite }))) {
        throw alreadyExists(fileSystem.nameOf(path));
      }
      this.isFinished = true;
      for (const mods of staleMods) await fileSystem.remove(mods);
    } finally {
      await this.discard();
    }
  }

  async discard(): Promise<void> {
    if (this.isFinished) return;
    this.isFinished = true;
    this.closeReaders();
    await this.file.abandon();
    await this.job.fileSystem.remove(this.draftPath).catch(() => undefined);
  }

  private close(): Promise<void> {
    return (this.closing ??= this.file.close());
  }

  private closeReaders(): void {
    for (const reader of this.readers.splice(0)) reader.close?.();
  }

  /** The deletions of an earlier TsFile of this name would be applied to the new one. */
  private async findMods(): Promise<string[]> {
    const { fileSystem, path, overwrite } = this.job;
    if (this.start !== MAGIC) return [];
    const found: string[] = [];
    for (const mods of MODS_FORMATS.map((format) => `${path}.${format}`)) {
      if (await fileSystem.stat(mods)) found.push(mods);
    }
    if (found.length === 0 || overwrite) return found;
    throw new TsFileError(
      "ALREADY_EXISTS",
      `${fileSystem.nameOf(found[0])} holds deletions that would hide rows of the new file. ` +
        "Choose another name, or set `overwrite` to remove them.",
    );
  }
}
