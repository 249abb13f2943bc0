import { TsFileError } from "../../base/errors.js";
import type { Settings } from "../read-settings.js";
import { type Listing, storedCandidate } from "./candidate.js";
import { expandGlob } from "./glob.js";
import { hasGlobSyntax } from "./glob-pattern.js";
import { keepServedFiles } from "./iotdb-folder.js";
import { hasIoTDBName, type IoTDBPlace, placeOf } from "./iotdb-place.js";
import { dropIdleFolders } from "./partitions.js";
import { foldersBetween, joinPath, type Location, type StorageEntry } from "./storage.js";
import { counterpartOf } from "./unsequence.js";
import { Walker } from "./walker.js";

/** The files that a path stands for: itself, those below it, or those that it matches. */
export async function listLocation(location: Location, settings: Settings): Promise<Listing> {
  const { fileSystem, path } = location;
  const entry = await fileSystem.stat(path);
  if (entry?.failure) throw entry.failure;
  if (entry && !entry.isDirectory) return listFile(location, entry, settings);
  if (entry || hasGlobSyntax(path)) return search(location, entry, settings);
  throw new TsFileError("NOT_FOUND", `${fileSystem.nameOf(path)} does not exist. Check the path.`);
}

function listFile(location: Location, entry: StorageEntry, settings: Settings): Listing {
  const { fileSystem: storage, path } = location;
  // Resolving a path takes as long as a small read, so it is done only where it can matter.
  const mayBeIoTDB = hasIoTDBName(entry.name) || entry.target !== undefined;
  const place = mayBeIoTDB ? findPlace(path, storage.realPath?.(path) ?? path) : undefined;
  const file = storedCandidate(storage, { path, entry }, settings, { isNamed: true, place });
  const counterpart = counterpartOf(place, 0);
  return {
    name: file.name,
    files: [file],
    counterparts: counterpart ? { storage, paths: new Set([counterpart]) } : undefined,
  };
}

/** Reads the path as a glob unless it is a `directory`. */
async function search(
  { fileSystem: storage, path }: Location,
  directory: StorageEntry | undefined,
  settings: Settings,
): Promise<Listing> {
  const name = storage.nameOf(path);
  const walker = new Walker(storage, settings);
  const realPath = (): string => storage.realPath?.(path) ?? path;
  const { base, matches } = directory
    ? { base: path, matches: [{ path, realPath: realPath(), entry: directory, isLinked: false }] }
    : await expandGlob(walker, path);
  if (matches.length === 0) {
    throw new TsFileError("NOT_FOUND", `Nothing matches ${name}. Check the pattern.`);
  }

  const baseLength = joinPath(base, "").length;
  const sightings = (await walker.filesIn(matches)).map((found) => ({
    file: storedCandidate(storage, found, settings, {
      isNamed: false,
      folders: directory && foldersBetween(base, found.path),
      place: findPlace(found.path, found.realPath),
    }),
    path: found.path.slice(baseLength),
    isLink: found.entry.target !== undefined,
  }));
  const directories = Array.from(walker.listed, (each) => joinPath(each, "").slice(baseLength));
  const served = await keepServedFiles(sightings, new Set(directories), settings);
  const files = await dropIdleFolders(served, settings);
  if (files.length === 0) throw noFiles(name, settings);

  const paths = files.flatMap((file) => counterpartOf(file.place, file.folders?.length ?? 0) ?? []);
  return { name, files, counterparts: { storage, paths: new Set(paths) } };
}

/** Either path may be the telling one: `sequence` can be a link, and so can the source. */
function findPlace(path: string, realPath: string): IoTDBPlace | undefined {
  const written = placeOf(path);
  if (written?.isInPlace && written.folders.length === 3) return written;
  const real = placeOf(realPath);
  return real?.isInPlace ? real : (written ?? real);
}

function noFiles(name: string, { anyFormat }: Settings): TsFileError {
  const files = anyFormat ? "files" : "TsFiles";
  return new TsFileError(
    "NOT_FOUND",
    `There are no ${files} in ${name}. Check the path; names that start with "." or "_" are skipped.`,
  );
}
