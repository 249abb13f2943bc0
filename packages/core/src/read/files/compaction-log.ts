import type { Candidate } from "./candidate.js";
import { keyOf } from "./iotdb-place.js";
import type { ListOptions } from "./list-options.js";
import { readStart } from "./stored-file.js";

/** `source`, `target` or `empty`, the space, database, region and partition, and a file's name. */
const LINE = /^(source|target|empty) ((?:un)?sequence) (.+) (\d+) (-?\d+) ([\d-]+)\.\w+$/gm;

export function isCompactionLog({ place }: Candidate): boolean {
  return place?.fileName.endsWith("-compaction.log") ?? false;
}

/**
 * The files that the server would delete on finding the log of an unfinished compaction: the new
 * ones while all the old ones are there, else what remains of the old ones. Kept, they could bring
 * back rows that were deleted from the other side only. Files are given as by `keyOf`.
 */
export async function findSuperseded(
  log: Candidate,
  present: ReadonlySet<string>,
  options: ListOptions,
): Promise<string[]> {
  const text = new TextDecoder().decode(
    await readStart(await log.content.open(), Infinity, options),
  );
  const lines = [...text.matchAll(LINE)];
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

export function keysOf(files: readonly Candidate[]): Set<string> {
  return new Set(files.flatMap(({ place }) => (place ? [keyOf(place)] : [])));
}
