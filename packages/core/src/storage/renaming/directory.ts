// A directory of part files. They are written under a hidden name, and shown when all are complete.
import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { invalidOption } from "../../base/options/checks.js";
import type { Writer } from "../backend.js";
import { isBelow, joinPath, lastNameOf, parentOf, randomToken } from "../paths.js";
import type { Destination, PartDirectory, SaveMode } from "../target.js";
import { openFile, renamedDestination } from "./file.js";
import { type FileSystem, type FileSystemPath, hiddenName } from "./file-system.js";

const PART_NUMBER = /^part-(\d+)/;

/** The writer of a back end that can rename files and directories in one step. */
export function renamingWriter(fileSystem: FileSystem, signal: AbortSignal | undefined): Writer {
  return {
    file: (path, overwrite) => openFile({ fileSystem, path, overwrite, signal }),
    directory: (path, mode) => openParts({ fileSystem, path }, mode, signal),
  };
}

async function openParts(
  { fileSystem, path: given }: FileSystemPath,
  mode: SaveMode,
  signal: AbortSignal | undefined,
): Promise<PartDirectory | undefined> {
  const entry = await fileSystem.stat(given);
  if (entry?.failure) throw entry.failure;
  const name = fileSystem.nameOf(given);
  if (entry && mode === "ignore") return undefined;
  if (entry && mode === "error") throw directoryExists(name);
  if (entry && mode === "append" && !entry.isDirectory) {
    throw invalidOption(`${name} is a file, and only a directory can be appended to.`);
  }

  const path = (entry && fileSystem.realPath?.(given)) ?? given.replace(/(?<=.)\/+$/, "");
  const here = fileSystem.realPath?.(".") ?? "/";
  if (entry && mode === "overwrite" && (path === here || isBelow(here, path))) {
    throw invalidOption(`Overwriting ${name} would remove the working directory. Name another.`);
  }
  const directory = new RenamedDirectory({ fileSystem, path }, entry ? mode : "error", signal);
  if (entry?.isDirectory && mode === "overwrite") await directory.keepPermissions();
  return directory;
}

class RenamedDirectory implements PartDirectory {
  readonly name: string;
  readonly isAppending: boolean;
  private readonly place: FileSystemPath;
  private readonly mode: SaveMode;
  private readonly signal: AbortSignal | undefined;
  private readonly staging: string;
  /** Relative to the directory. */
  private readonly parts: string[] = [];
  /** The highest number of a part in each subdirectory. */
  private readonly numbers = new Map<string, number>();
  private draftFolder: string | undefined;

  constructor(place: FileSystemPath, mode: SaveMode, signal: AbortSignal | undefined) {
    this.name = lastNameOf(place.path);
    this.isAppending = mode === "append";
    this.place = place;
    this.mode = mode;
    this.signal = signal;
    this.staging = joinPath(
      this.isAppending ? place.path : parentOf(place.path),
      hiddenName("tmp"),
    );
  }

  /** What replaces a private directory must be private too, from its first file. */
  async keepPermissions(): Promise<void> {
    await this.place.fileSystem.makeDirectoryLike(this.staging, this.place.path);
  }

  async addPart(folders: readonly string[], extension: string): Promise<Destination> {
    const { fileSystem, path } = this.place;
    const part = await this.namePart(folders, extension);
    const job = {
      fileSystem,
      path: joinPath(this.staging, part),
      overwrite: false,
      signal: this.signal,
    };
    return { ...renamedDestination(job), name: fileSystem.nameOf(joinPath(path, part)) };
  }

  async openDrafts(): Promise<string> {
    const { fileSystem } = this.place;
    this.draftFolder = joinPath(parentOf(this.staging), hiddenName("tmp"));
    await fileSystem.makeDirectory(this.draftFolder);
    return fileSystem.nameOf(this.draftFolder);
  }

  async adoptPart(folders: readonly string[], extension: string, draft: string): Promise<void> {
    const to = joinPath(this.staging, await this.namePart(folders, extension));
    await this.place.fileSystem.makeDirectory(parentOf(to));
    await this.move(joinPath(this.draftFolder ?? "", draft), to);
  }

  get sources(): [string, string] {
    const { fileSystem, path } = this.place;
    return [fileSystem.nameOf(path), fileSystem.nameOf(this.staging)];
  }

  async commit(): Promise<void> {
    const { fileSystem, path } = this.place;
    await fileSystem.makeDirectory(this.staging);
    throwIfAborted(this.signal);
    if (this.isAppending) {
      await this.moveParts();
    } else if (this.mode === "overwrite") {
      await this.swap();
    } else if (!(await fileSystem.rename(this.staging, path))) {
      throw directoryExists(fileSystem.nameOf(path));
    }
  }

  async discard(): Promise<void> {
    for (const path of [this.staging, this.draftFolder]) {
      if (path !== undefined) await this.place.fileSystem.remove(path).catch(() => undefined);
    }
  }

  /** The name sorts after the others, so the part wins a merge. */
  private async namePart(folders: readonly string[], extension: string): Promise<string> {
    const folder = folders.reduce(joinPath, this.place.path);
    const number = (this.numbers.get(folder) ?? (await this.highestIn(folder))) + 1;
    this.numbers.set(folder, number);
    const name = `part-${String(number).padStart(5, "0")}-${randomToken()}${extension}`;
    const part = [...folders, name].join("/");
    this.parts.push(part);
    return part;
  }

  private async highestIn(folder: string): Promise<number> {
    const { fileSystem } = this.place;
    const others =
      this.isAppending && (await fileSystem.stat(folder)) ? await fileSystem.list(folder) : [];
    return others.reduce(
      (highest, { name }) => Math.max(highest, Number(PART_NUMBER.exec(name)?.[1] ?? -1)),
      -1,
    );
  }

  /** The old directory is removed last, so that a crash leaves it whole under a hidden name. */
  private async swap(): Promise<void> {
    const { fileSystem, path } = this.place;
    const old = joinPath(parentOf(path), hiddenName("old"));
    await this.move(path, old);
    try {
      await this.move(this.staging, path);
    } catch (error) {
      await fileSystem.rename(old, path);
      throw error;
    }
    await fileSystem.remove(old);
  }

  private async moveParts(): Promise<void> {
    const { fileSystem, path } = this.place;
    const moved: string[] = [];
    try {
      for (const part of this.parts) {
        const to = joinPath(path, part);
        await fileSystem.makeDirectory(parentOf(to));
        await this.move(joinPath(this.staging, part), to);
        moved.push(to);
      }
    } catch (error) {
      // Otherwise a second try would add some rows twice.
      for (const part of moved) await fileSystem.remove(part).catch(() => undefined);
      throw error;
    }
  }

  private async move(from: string, to: string): Promise<void> {
    const { fileSystem } = this.place;
    if (!(await fileSystem.rename(from, to))) throw directoryExists(fileSystem.nameOf(to));
  }
}

function directoryExists(name: string): TsFileError {
  const message = `${name} already exists. Choose another name, or the mode overwrite or append.`;
  return new TsFileError("ALREADY_EXISTS", message);
}
