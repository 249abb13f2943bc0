import { messageOf, throwIfAborted } from "../../base/errors.js";
import { mapInParallel } from "../../base/parallel.js";
import type { Candidate, Listing } from "./candidate.js";
import { type IoTDBPlace, keyOf, keysOf, placeOf } from "./iotdb-place.js";
import type { ListOptions } from "./list-options.js";
import { Walker } from "./walker.js";

/**
 * The folder under `unsequence` that mirrors the one `depth` levels above a sequence file's own.
 * Undefined if that is the data folder or above, which holds both spaces.
 */
export function counterpartOf(place: IoTDBPlace | undefined, depth: number): string | undefined {
  if (place?.space !== "sequence" || depth > place.folders.length) return undefined;
  const folders = place.folders.slice(0, place.folders.length - depth);
  return place.root + ["unsequence", ...folders].join("/");
}

/** Late and corrected values go to `unsequence`, so without it the answer is not the server's. */
export async function warnOfUnsequence(
  listings: readonly Listing[],
  files: readonly Candidate[],
  options: ListOptions,
): Promise<void> {
  const included = keysOf(files);
  const checked = new Set<string>();
  for (const { counterparts } of listings) {
    if (!counterparts) continue;
    const { backend } = counterparts;
    const paths = [...counterparts.paths].filter((path) => !checked.has(backend.nameOf(path)));
    for (const path of paths) checked.add(backend.nameOf(path));

    const problem = await findMissed(new Walker(backend, options), paths, included).catch(
      (error: unknown) => `which cannot be checked (${messageOf(error)})`,
    );
    throwIfAborted(options.signal);
    if (problem === undefined) continue;
    options.warn(
      "UNSEQUENCE_NOT_READ",
      `The source covers IoTDB's "sequence" folder but not all of "unsequence", ${problem}. ` +
        "Late and corrected values may be missing. Read the folder that holds both.",
    );
    return;
  }
}

async function findMissed(
  walker: Walker,
  paths: readonly string[],
  included: ReadonlySet<string>,
): Promise<string | undefined> {
  const folders = await mapInParallel(paths, (path) => walker.find(path));
  const files = await walker.filesIn(folders.filter((folder) => folder !== undefined));
  const missed = files.find(({ path }) => {
    const place = placeOf(path);
    return place?.isData && place.isInPlace && !included.has(keyOf(place));
  });
  return missed && `which has files such as ${walker.backend.nameOf(missed.path)}`;
}
