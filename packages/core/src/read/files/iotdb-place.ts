import { lastNameOf } from "../../storage/paths.js";

/**
 * `<time>-<version>` and two counts of compactions. Older servers wrote fewer counts, and then
 * only the length of the time tells the name from a date.
 */
const FILE_NAME = /^(?=\d{10}|(?:\d+-){3})(\d+)-(\d+)(?:-(\d+))?(?:-(\d+))?(\..+)$/;
const NUMBER = /^-?\d+$/;

/** Where a file lies in `<root>/<space>/<database>/<region>/<time partition>/`. */
export interface IoTDBPlace {
  /** The data folder, with a slash at its end. */
  readonly root: string;
  /** IoTDB's word for its two folders: one of rows that came in order, and one of late rows. */
  readonly space: "sequence" | "unsequence";
  /** The folders below the space. Servers before 0.12 have fewer than three. */
  readonly folders: readonly string[];
  readonly fileName: string;
  /** Whether its folders are ones in which the server looks. */
  readonly isInPlace: boolean;
  /** False for what a compaction is still writing, such as `.inner`, `.cross` and `.settle`. */
  readonly isData: boolean;
  /** Compared from the left; the greater holds the newer write. */
  readonly rank: readonly bigint[];
}

export function hasIoTDBName(name: string): boolean {
  return FILE_NAME.test(name);
}

export function isSpace(folder: string | undefined): folder is IoTDBPlace["space"] {
  return folder === "sequence" || folder === "unsequence";
}

/** Undefined unless the file has one of IoTDB's names and lies below one of its two spaces. */
export function placeOf(path: string): IoTDBPlace | undefined {
  const fileName = lastNameOf(path);
  const match: (string | undefined)[] | null = FILE_NAME.exec(fileName);
  if (!match) return undefined;

  const names = path.split("/").slice(0, -1);
  let index = names.length - 1;
  while (index >= 0 && !isSpace(names[index])) index--;
  // A database may itself be called "sequence".
  if (isSpace(names[index - 1]) && NUMBER.test(names.at(index + 1) ?? "")) index--;
  const space = names[index];
  const folders = names.slice(index + 1);
  if (!isSpace(space) || folders.some((name) => /^\.{0,2}$/.test(name))) return undefined;

  const [, time, version, inner, cross, extension] = match;
  const numbers = [version, time, cross, inner].map((digits) => BigInt(digits ?? 0));
  return {
    root: names.slice(0, index).join("/") + (index > 0 ? "/" : ""),
    space,
    folders,
    fileName,
    isInPlace: folders.length <= 3 && folders.slice(1).every((name) => NUMBER.test(name)),
    isData: extension === ".tsfile",
    rank: [space === "unsequence" ? 1n : 0n, ...numbers],
  };
}

/** Names a file within its data folder. */
export function keyOf({ space, folders, fileName }: IoTDBPlace): string {
  return [space, ...folders, fileName].join("/");
}

/**
 * The precedence of each file: its position in the order of names, except that IoTDB's files trade
 * positions among themselves until the newest write comes last.
 */
export function rankFiles(files: readonly { name: string; place?: IoTDBPlace }[]): number[] {
  const byName = files
    .map(({ name, place }, index) => ({ name, place, index }))
    .sort((left, right) => (left.name < right.name ? -1 : Number(left.name > right.name)));
  const precedences = new Array<number>(files.length);
  byName.forEach(({ index }, position) => (precedences[index] = position));

  const ranked = byName.flatMap(({ place, index }) => (place ? [{ place, index }] : []));
  const positions = ranked.map(({ index }) => precedences[index]);
  ranked.sort((left, right) => compareRanks(left.place.rank, right.place.rank));
  ranked.forEach(({ index }, order) => (precedences[index] = positions[order]));
  return precedences;
}

function compareRanks(left: readonly bigint[], right: readonly bigint[]): number {
  const index = left.findIndex((number, i) => number !== right[i]);
  return index < 0 ? 0 : Number(left[index] - right[index]);
}

export function keysOf(files: readonly { readonly place?: IoTDBPlace }[]): Set<string> {
  return new Set(files.flatMap(({ place }) => (place ? [keyOf(place)] : [])));
}
