import { throwIfAborted } from "../../base/errors.js";
import { mapInParallel } from "../../base/parallel.js";
import { type Candidate, looksLikeTsFile } from "./candidate.js";
import { findSuperseded, isCompactionLog, keysOf } from "./compaction-log.js";
import { keyOf } from "./iotdb-place.js";
import type { ListOptions } from "./list-options.js";

/** Where a server keeps copies and files in transit, beside its data folder or above it. */
const SYSTEM_FOLDERS = new Set(["snapshot", "consensus", "load", "pipe", "system", "wal"]);

/** A snapshot has `sequence` and `unsequence` folders of its own. */
const SNAPSHOT = /(^|\/)(snapshot\/[^/]+-\d+|consensus\/data_region)\//;

/** A file that a search found, with its path from the directory where the search began. */
export interface Sighting {
  readonly file: Candidate;
  readonly path: string;
  /** A link to one of IoTDB's files makes no data folder of the directory that holds it. */
  readonly isLink: boolean;
}

/**
 * Leaves out the files that lie in an IoTDB folder but that the server would not read. Only
 * folders below the start of the search count, so a snapshot can be read by naming it.
 * `directories` are those that were searched, given like the paths of the files.
 */
export async function keepServedFiles(
  sightings: readonly Sighting[],
  directories: ReadonlySet<string>,
  options: ListOptions,
): Promise<Candidate[]> {
  const roots = findRoots(sightings, directories);
  if (roots.size === 0 && !sightings.some(({ file }) => file.place)) {
    return sightings.map(({ file }) => file);
  }

  const served: Candidate[] = [];
  const logs: Candidate[] = [];
  const leftOut: Candidate[] = [];
  for (const sighting of sightings) {
    const { file } = sighting;
    if (isCopy(sighting, roots)) leftOut.push(file);
    else if (isCompactionLog(file)) logs.push(file);
    else (file.place?.isData === false ? leftOut : served).push(file);
  }

  const present = keysOf(served);
  const found = await mapInParallel(logs, (log) => findSuperseded(log, present, options));
  const superseded = new Set(found.flat());
  const isSuperseded = ({ place }: Candidate): boolean => !!place && superseded.has(keyOf(place));
  await reportLeftOut([...leftOut, ...served.filter(isSuperseded)], options);
  return served.filter((file) => !isSuperseded(file));
}

/** The data folder of a file that is in its place: empty if the search began in or below it. */
function rootOf({ file: { place }, path, isLink }: Sighting): string | undefined {
  if (!place?.isInPlace) return undefined;
  const key = keyOf(place);
  if (path.endsWith(key)) return path.slice(0, -key.length);
  return key.endsWith(`/${path}`) && !isLink ? "" : undefined;
}

function findRoots(sightings: readonly Sighting[], directories: ReadonlySet<string>): Set<string> {
  const roots = new Set(sightings.map(rootOf).filter((root) => root !== undefined));

  // Once all its data is deleted, a data folder is known only by its two empty spaces.
  const occupied = new Set(sightings.flatMap(({ path }) => directoriesAbove(path)));
  const isEmpty = (directory: string): boolean =>
    directories.has(directory) && !occupied.has(directory);
  for (const root of directories) {
    if (isEmpty(`${root}sequence/`) && isEmpty(`${root}unsequence/`)) roots.add(root);
  }
  return roots;
}

function isCopy(sighting: Sighting, roots: ReadonlySet<string>): boolean {
  const { file, path } = sighting;
  if (file.place && SNAPSHOT.test(path)) return true;
  const ownRoot = rootOf(sighting);
  const isInOtherRoot = directoriesAbove(ownRoot ?? path).some(
    (directory) => directory !== ownRoot && roots.has(directory),
  );
  if (isInOtherRoot) return true;
  const folders = path.split("/").slice(0, -1);
  return !file.place && roots.size > 0 && folders.some((name) => SYSTEM_FOLDERS.has(name));
}

/** For `a/b/c` these are the empty path, `a/` and `a/b/`. */
function directoriesAbove(path: string): string[] {
  return ["", ...Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1))];
}

async function reportLeftOut(files: readonly Candidate[], options: ListOptions): Promise<void> {
  // A server's own files come and go, and one that is not wanted must not fail the read.
  const verdicts = await mapInParallel(files, (file) =>
    looksLikeTsFile(file, options).catch(() => false),
  );
  throwIfAborted(options.signal);
  const names = files.filter((_, index) => verdicts[index]).map(({ name }) => name);
  if (names.length === 0) return;
  options.warn(
    "IOTDB_FILES_LEFT_OUT",
    "IoTDB would not read these TsFiles, which are copies or unfinished work, so they are left " +
      `out. To read one, name it as the source.\n  ${names.join("\n  ")}`,
  );
}
