// A directory of part files. They are written under a hidden name, and shown when all are complete.
import { throwIfAborted, TsFileError } from "../base/errors.js";
import { invalidOption } from "../base/options/checks.js";
import { isBelow, joinPath } from "../read/files/storage.js";
import { type AccessOptions, locateTarget } from "./locate.js";
import { hiddenName, lastNameOf, parentOf, type Place, randomToken } from "./store.js";
import { storedDestination } from "./stored-file.js";
import type { Destination, Target } from "./target.js";

/** What to do if the target exists. */
export type SaveMode = "error" | "overwrite" | "append" | "ignore";

const PART_NUMBER = /^part-(\d+)/;

/** Undefined if the target exists and is to be left alone. */
export async function openDirectory(
  target: Target,
  mode: SaveMode,
  options: AccessOptions,
): Promise<PartDirectory | undefined> {
  const { store, path: given } = await locateTarget(target, options);
  const entry = await store.stat(given);
  if (entry?.failure) throw entry.failure;
  const name = store.nameOf(given);
  if (entry && mode === "ignore") return undefined;
  if (entry && mode === "error") throw directoryExists(name);
  if (entry && mode === "append" && !entry.isDirectory) {
    throw invalidOption(`${name} is a file, and only a directory can be appended to.`);
  }

  const path = (entry && store.realPath?.(given)) ?? given.replace(/(?<=.)\/+$/, "");
  const here = store.realPath?.(".") ?? "/";
  if (entry && mode === "overwrite" && (path === here || isBelow(here, path))) {
    throw invalidOption(`Overwriting ${name} would remove the working directory. Name another.`);
  }
  const directory = new PartDirectory({ store, path }, entry ? mode : "error", options.signal);
  if (entry?.isDirectory && mode === "overwrite") await directory.keepPermissions();
  return directory;
}

export class PartDirectory {
  /** The last name in its path. */
  readonly name: string;
  /** Whether it has files that stay. */
  readonly isAppending: boolean;
  private readonly place: Place;
  private readonly mode: SaveMode;
  private readonly signal: AbortSignal | undefined;
  private readonly staging: string;
  /** Relative to the directory. */
  private readonly parts: string[] = [];
  /** The highest number of a part in each subdirectory. */
  private readonly numbers = new Map<string, number>();
  private draftFolder: string | undefined;

  constructor(place: Place, mode: SaveMode, signal: AbortSignal | undefined) {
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
    await this.place.store.makeDirectoryLike(this.staging, this.place.path);
  }

  /** The next part in a subdirectory. */
  async addPart(folders: readonly string[], extension: string): Promise<Destination> {
    const { store, path } = this.place;
    const part = await this.namePart(folders, extension);
    const plan = {
      store,
      path: joinPath(this.staging, part),
      overwrite: false,
      signal: this.signal,
    };
    return { ...storedDestination(plan), name: store.nameOf(joinPath(path, part)) };
  }

  /** Makes a hidden directory in which other processes may write, and gives it as a target. */
  async openDrafts(): Promise<string> {
    const { store } = this.place;
    this.draftFolder = joinPath(parentOf(this.staging), hiddenName("tmp"));
    await store.makeDirectory(this.draftFolder);
    return store.nameOf(this.draftFolder);
  }

  /** Makes one of those drafts the next part in a subdirectory. */
  async adoptPart(folders: readonly string[], extension: string, draft: string): Promise<void> {
    const to = joinPath(this.staging, await this.namePart(folders, extension));
    await this.place.store.makeDirectory(parentOf(to));
    await this.move(joinPath(this.draftFolder ?? "", draft), to);
  }

  /** Sources that read the directory as it is, and the new parts. */
  get sources(): [string, string] {
    const { store, path } = this.place;
    return [store.nameOf(path), store.nameOf(this.staging)];
  }

  async commit(): Promise<void> {
    const { store, path } = this.place;
    await store.makeDirectory(this.staging);
    throwIfAborted(this.signal);
    if (this.isAppending) {
      await this.moveParts();
    } else if (this.mode === "overwrite") {
      await this.swap();
    } else if (!(await store.rename(this.staging, path))) {
      throw directoryExists(store.nameOf(path));
    }
  }

  /** Removes what has not been committed, and never fails. */
  async discard(): Promise<void> {
    for (const path of [this.staging, this.draftFolder]) {
      if (path !== undefined) await this.place.store.remove(path).catch(() => undefined);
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
    const { store } = this.place;
    const others = this.isAppending && (await store.stat(folder)) ? await store.list(folder) : [];
    return others.reduce(
      (highest, { name }) => Math.max(highest, Number(PART_NUMBER.exec(name)?.[1] ?? -1)),
      -1,
    );
  }

  /** The old directory is removed last, so that a crash leaves it whole under a hidden name. */
  private async swap(): Promise<void> {
    const { store, path } = this.place;
    const old = joinPath(parentOf(path), hiddenName("old"));
    await this.move(path, old);
    try {
      await this.move(this.staging, path);
    } catch (error) {
      await store.rename(old, path);
      throw error;
    }
    await store.remove(old);
  }

  private async moveParts(): Promise<void> {
    const { store, path } = this.place;
    const moved: string[] = [];
    try {
      for (const part of this.parts) {
        const to = joinPath(path, part);
        await store.makeDirectory(parentOf(to));
        await this.move(joinPath(this.staging, part), to);
        moved.push(to);
      }
    } catch (error) {
      // Otherwise a second try would add some rows twice.
      for (const part of moved) await store.remove(part).catch(() => undefined);
      throw error;
    }
  }

  private async move(from: string, to: string): Promise<void> {
    const { store } = this.place;
    if (!(await store.rename(from, to))) throw directoryExists(store.nameOf(to));
  }
}

function directoryExists(name: string): TsFileError {
  const message = `${name} already exists. Choose another name, or the mode overwrite or append.`;
  return new TsFileError("ALREADY_EXISTS", message);
}
