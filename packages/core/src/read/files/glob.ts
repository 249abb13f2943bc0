import { mapInParallel } from "../../base/parallel.js";
import { joinPath } from "../../storage/paths.js";
import { expandBraces, hasGlobSyntax, nameMatcher } from "./glob-pattern.js";
import { type Found, isHidden, type Walker } from "./walker.js";

export interface GlobResult {
  /** The directory that the start of the pattern names. All matches begin with it. */
  readonly base: string;
  readonly matches: readonly Found[];
}

/** The files and directories that a pattern matches. Some may be there twice. */
export async function expandGlob(walker: Walker, pattern: string): Promise<GlobResult> {
  const base = await findBase(walker, pattern);
  if (!base) return { base: "", matches: [] };

  const matches: Found[][] = [];
  for (const alternative of expandBraces(pattern.slice(base.path.length))) {
    const isAbsolute = base.path === "" && alternative.startsWith("/");
    const start = isAbsolute ? await walker.find("/") : base;
    if (start) matches.push(await follow(walker, start, alternative));
  }
  return { base: base.path, matches: matches.flat() };
}

/** The longest start that exists as it is written, so a folder may be called `run [2]`. */
async function findBase(walker: Walker, pattern: string): Promise<Found | undefined> {
  const names = pattern.split("/");
  for (let count = names.length - 1; count >= 0; count--) {
    const path = count === 0 ? "" : `${names.slice(0, count).join("/")}/`;
    const found = await walker.find(path);
    if (found?.entry.isDirectory) return found;
    if (!hasGlobSyntax(path)) break;
  }
  return undefined;
}

async function follow(walker: Walker, start: Found, pattern: string): Promise<Found[]> {
  let reached = [start];
  for (const name of pattern.split("/")) {
    const directories = reached.filter((each) => walker.isReadable(each) && each.entry.isDirectory);
    reached = await step(walker, directories, name);
  }
  return reached;
}

async function step(walker: Walker, directories: Found[], pattern: string): Promise<Found[]> {
  if (pattern === "") return directories;
  if (pattern === "**") return walker.descend(directories);
  if (!/[*?[]/.test(pattern)) {
    const found = await mapInParallel(directories, ({ path, isLinked }) =>
      walker.find(joinPath(path, pattern), isLinked),
    );
    return found.filter((each) => each !== undefined);
  }

  const matches = nameMatcher(pattern);
  const listings = await mapInParallel(directories, (directory) => walker.childrenOf(directory));
  // As in a shell, a hidden name is matched only by a pattern that spells out its first character.
  return listings
    .flat()
    .filter(({ entry: { name } }) => (isHidden(pattern) || !isHidden(name)) && matches(name));
}
