// Picks from an IoTDB folder the files that the server itself would read.
import { throwIfAborted } from "../../base/errors.js";
import { mapInParallel } from "../../base/parallel.js";
import { type Candidate, looksLikeTsFile } from "./candidate.js";
import { keyOf, keysOf } from "./iotdb-place.js";
import type { ListOptions } from "./list-options.js";
import { readStart } from "./stored-file.js";

/** Where a server keeps copies and files in transit, beside its data folder or above it. */
const SYSTEM_FOLDERS = new Set(["snapshot", "consensus", "load", "pipe", "system", "wal"]);

/** A snapshot has `sequence` and `unsequence` folders of its own. */
const SNAPSHOT = /(^|\/)(snapshot\/[^/]+-\d+|consensus\/data_region)\//;

/** A file that a search found, with its path from the directory where the search began. */
export interface SearchHit {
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
  hits: readonly SearchHit[],
  directories: ReadonlySet<string>,
  options: ListOptions,
): Promise<Candidate[]> {
  const roots = findRoots(hits, directories);
  if (roots.size === 0 && !hits.some(({ file }) => file.place)) {
    return hits.map(({ file }) => file);
  }

  const served: Candidate[] = [];
  const logs: Candidate[] = [];
  const leftOut: Candidate[] = [];
  for (const hit of hits) {
    const { file } = hit;
    if (isCopy(hit, roots)) leftOut.push(file);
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
function rootOf({ file: { place }, path, isLink }: SearchHit): string | undefined {
  if (!place?.isInPlace) return undefined;
  const key = keyOf(place);
  if (path.endsWith(key)) return path.slice(0, -key.length);
  return key.endsWith(`/${path}`) && !isLink ? "" : undefined;
}

function findRoots(hits: readonly SearchHit[], directories: ReadonlySet<string>): Set<string> {
  const roots = new Set(hits.map(rootOf).filter((root) => root !== undefined));

  // Once all its data is deleted, a data folder has only an empty `sequence` and `unsequence`.
  const candidates = [...directories].filter((root) => directories.has(`${root}unsequence/`));
  if (candidates.length === 0) return roots;
  const occupied = new Set(hits.flatMap(({ path }) => directoriesAbove(path)));
  const isEmpty = (directory: string): boolean =>
    directories.has(directory) && !occupied.has(directory);
  for (const root of candidates) {
    if (isEmpty(`${root}sequence/`) && isEmpty(`${root}unsequence/`)) roots.add(root);
  }
  return roots;
}

function isCopy(hit: SearchHit, roots: ReadonlySet<string>): boolean {
  const { file, path } = hit;
  if (file.place && SNAPSHOT.test(path)) return true;
  const ownRoot = rootOf(hit);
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

/**
 * A line of a compaction's log: a role, then a file's space, database, region, partition and name.
 */
const LOG_LINE = /^(source|target|empty) ((?:un)?sequence) (.+) (\d+) (-?\d+) ([\d-]+)\.\w+$/gm;

function isCompactionLog({ place }: Candidate): boolean {
  return place?.fileName.endsWith("-compaction.log") ?? false;
}

/**
 * The files that the server would delete on finding the log of an unfinished compaction: the new
 * ones while all the old ones are there, else what remains of the old ones. Kept, they could bring
 * back rows that were deleted from the other side only. Files are given as by `keyOf`.
 */
async function findSuperseded(
  log: Candidate,
  present: ReadonlySet<string>,
  options: ListOptions,
): Promise<string[]> {
  const text = new TextDecoder().decode(
    await readStart(await log.content.open(), Infinity, options),
  );
  const lines = [...text.matchAll(LOG_LINE)];
  const filesOf = (role: string): string[] =>
    lines.filter((line) => line[1] === role).map((line) => `${line.slice(2).join("/")}.tsfile`);
  const sources = filesOf("source");
  const targets = filesOf("target");
  if (sources.length === 0 || targets.length === 0) return [];
  if (sources.every((key) => present.has(key))) return targets;

  // The missing ones may only lie outside the source, so the old go only if the new are all here.
  const empty = new Set(filesOf("empty"));
  return targets.every((key) => present.has(key) || empty.has(key)) ? sources : [];
}
