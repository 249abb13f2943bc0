import { TsFileError } from "../../base/errors.js";
import type { Backend, Entry, StoragePath } from "../../storage/backend.js";
import { joinPath } from "../../storage/paths.js";
import type { Candidate, Listing } from "./candidate.js";
import { expandGlob } from "./glob.js";
import { hasGlobSyntax } from "./glob-pattern.js";
import { keepServedFiles } from "./iotdb-folder.js";
import { hasIoTDBName, type IoTDBPlace, placeOf } from "./iotdb-place.js";
import type { ListOptions } from "./list-options.js";
import { dropFoldersWithoutTsFiles } from "./partitions.js";
import { StoredFile } from "./stored-file.js";
import { counterpartOf } from "./unsequence.js";
import { type Found, Walker } from "./walker.js";

/** The files that a path stands for: itself, those below it, or those that it matches. */
export async function listLocation(location: StoragePath, options: ListOptions): Promise<Listing> {
  const { backend, path } = location;
  const entry = await backend.stat(path);
  if (entry?.failure) throw entry.failure;
  if (entry && !entry.isDirectory) return listFile(location, entry, options);
  if (entry || hasGlobSyntax(path)) return search(location, entry, options);
  throw new TsFileError("NOT_FOUND", `${backend.nameOf(path)} does not exist. Check the path.`);
}

function listFile({ backend, path }: StoragePath, entry: Entry, options: ListOptions): Listing {
  if (!backend.list) {
    const place = placeOf(backend.realPath?.(path) ?? path);
    const file = candidateOf(backend, { path, entry }, options, { isNamed: true, place });
    return { name: file.name, files: [file] };
  }

  // Resolving a path takes as long as a small read, so it is done only where it can matter.
  const place = mayBeIoTDB(entry) ? findPlace(path, backend.realPath?.(path) ?? path) : undefined;
  const file = candidateOf(backend, { path, entry }, options, { isNamed: true, place });
  const counterpart = counterpartOf(place, 0);
  return {
    name: file.name,
    files: [file],
    counterparts: counterpart ? { backend, paths: new Set([counterpart]) } : undefined,
  };
}

/** Reads the path as a glob unless it is a `directory`. */
async function search(
  { backend, path }: StoragePath,
  directory: Entry | undefined,
  options: ListOptions,
): Promise<Listing> {
  const name = backend.nameOf(path);
  const walker = new Walker(backend, options);
  const realPath = (): string => backend.realPath?.(path) ?? path;
  const { base, matches } = directory
    ? { base: path, matches: [{ path, realPath: realPath(), entry: directory, isLinked: false }] }
    : await expandGlob(walker, path);
  if (matches.length === 0) {
    throw new TsFileError("NOT_FOUND", `Nothing matches ${name}. Check the pattern.`);
  }

  const baseLength = joinPath(base, "").length;
  const hits = (await walker.filesIn(matches)).map((found) => ({
    file: candidateOf(backend, found, options, {
      isNamed: false,
      folders: directory && foldersBetween(base, found.path),
      place: mayBeIoTDB(found.entry) ? findPlace(found.path, found.realPath) : undefined,
    }),
    path: found.path.slice(baseLength),
    isLink: found.entry.target !== undefined,
  }));
  const directories = Array.from(walker.listed, (each) => joinPath(each, "").slice(baseLength));
  const served = await keepServedFiles(hits, new Set(directories), options);
  const files = await dropFoldersWithoutTsFiles(served, options);
  if (files.length === 0) throw noFiles(name, options);

  const paths = files
    .map((file) => counterpartOf(file.place, file.folders?.length ?? 0))
    .filter((counterpart) => counterpart !== undefined);
  return { name, files, counterparts: { backend, paths: new Set(paths) } };
}

function candidateOf(
  backend: Backend,
  file: Pick<Found, "path" | "entry" | "siblings">,
  options: ListOptions,
  { isNamed, folders, place }: Pick<Candidate, "isNamed" | "folders" | "place">,
): Candidate {
  const name = backend.nameOf(file.path);
  const location = backend.identityOf?.(file.path) ?? name;
  const content = new StoredFile(backend, file, options);
  return { name, location, isNamed, folders, place, content };
}

function mayBeIoTDB({ name, target }: Entry): boolean {
  return target !== undefined || hasIoTDBName(name);
}

/** Either path may show IoTDB's folders, since `sequence` can be a link and so can the source. */
function findPlace(path: string, realPath: string): IoTDBPlace | undefined {
  const written = placeOf(path);
  if (written?.isInPlace && written.folders.length === 3) return written;
  const real = placeOf(realPath);
  return real?.isInPlace ? real : (written ?? real);
}

function noFiles(name: string, { anyFormat }: ListOptions): TsFileError {
  const files = anyFormat ? "files" : "TsFiles";
  return new TsFileError(
    "NOT_FOUND",
    `There are no ${files} in ${name}. Check the path; names that start with "." or "_" are skipped.`,
  );
}

/** The directories between `directory` and a file below it, outermost first. */
function foldersBetween(directory: string, path: string): string[] {
  const start = joinPath(directory, "").length;
  const end = path.lastIndexOf("/");
  return end < start ? [] : path.slice(start, end).split("/");
}
