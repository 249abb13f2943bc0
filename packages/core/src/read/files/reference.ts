// Lets another thread or process open the same version of a file, without listing anything.
import { mapInParallel } from "../../base/parallel.js";
import type { StorageSettings } from "../../storage/access.js";
import type { Entry, StoragePath } from "../../storage/backend.js";
import type { ModsFile } from "../../storage/byte-source.js";
import type { OpenSource } from "../../storage/input.js";
import { guarded, type PathGuard } from "../../storage/path-guard.js";
import { locate } from "../../storage/schemes.js";
import { fileChanged, hashOf, isVersion } from "../../storage/stamps.js";
import type { DataFile } from "./dataset.js";
import {
  checkMods,
  type ModsVersion,
  readStart,
  StoredFile,
  type StoredVersion,
} from "./stored-file.js";

/** A listed file as plain data. */
export interface FileReference
  extends
    StoredVersion,
    Pick<DataFile, "name" | "isNamed" | "partitionValues" | "precedence" | "database"> {}

export interface ReopenOptions extends StorageSettings {
  readonly pathGuard?: PathGuard | undefined;
  /** Set on another machine, which may have its own copy of a local file. */
  readonly mayBeCopy?: boolean;
}

/**
 * Undefined for bytes, a Blob or a user's byte source. Call it after `open` and `readMods`: what
 * is not known by then is left undefined, and `reopenFile` takes it as it finds it.
 */
export function describeFile(file: DataFile): FileReference | undefined {
  const version = file.describe?.();
  const { name, isNamed, partitionValues, precedence, database } = file;
  return version && { ...version, name, isNamed, partitionValues, precedence, database };
}

/** Does no I/O. `open` and `readMods` fail if they find another version than the one described. */
export function reopenFile(reference: FileReference, options: ReopenOptions): DataFile {
  const { location, name, isNamed, partitionValues, precedence, database } = reference;
  let located: Promise<StoragePath> | undefined;
  const place = (): Promise<StoragePath> => (located ??= locateFile(reference, options));
  return {
    name,
    location,
    isNamed,
    partitionValues,
    precedence,
    database,
    open: async () => {
      const file = await place();
      return openVersion(file, await statAgain(file), reference, options);
    },
    readMods: async () => readSameMods(await place(), reference, options),
    describe: () => reference,
  };
}

async function locateFile(file: FileReference, options: ReopenOptions): Promise<StoragePath> {
  // A relative path can look like a URL.
  const place = await locate(file.location, options, file.isLocal ? "file" : undefined);
  return guarded(place, options.pathGuard);
}

async function statAgain({ backend, path }: StoragePath): Promise<Entry> {
  const entry = await backend.stat(path);
  if (!entry) throw fileChanged(backend.nameOf(path), "was removed");
  return entry;
}

async function openVersion(
  { backend, path }: StoragePath,
  entry: Entry,
  { size, stamp }: Pick<ModsVersion, "size" | "stamp">,
  { mayBeCopy }: ReopenOptions,
): Promise<OpenSource> {
  if (entry.failure) throw entry.failure;
  const source = await backend.open(path, entry);
  if (size === undefined || isVersion(source, { byteLength: size, stamp, mayBeCopy }))
    return source;
  source.close?.();
  throw fileChanged(source.name);
}

/** A deletion file that has appeared since is no part of the version, and is not looked for. */
async function readSameMods(
  place: StoragePath,
  { name, mods }: FileReference,
  options: ReopenOptions,
): Promise<ModsFile[]> {
  const { backend, path } = place;
  if (!mods)
    return new StoredFile(backend, { path, entry: await statAgain(place) }, options).readMods();
  if (mods.length === 0) return [];

  const files = backend.readMods
    ? await backend.readMods(path)
    : await mapInParallel(mods, (version) => readOneMods(place, version, options));
  return mods.map(({ format, hash }, index) => {
    const file = files.at(index);
    const isSame = file?.format === format && (hash === undefined || hash === hashOf(file.bytes));
    if (!isSame) throw fileChanged(`${name}.${format}`);
    return file;
  });
}

async function readOneMods(
  { backend, path }: StoragePath,
  version: ModsVersion,
  options: ReopenOptions,
): Promise<ModsFile> {
  const { format } = version;
  const place = { backend, path: version.path ?? `${path}.${format}` };
  const name = backend.nameOf(place.path);
  const entry = await statAgain(place);
  checkMods(entry, name);
  const source = await openVersion(place, entry, version, options);
  return { name, format, bytes: await readStart(source, Infinity, options) };
}
