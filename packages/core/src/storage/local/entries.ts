// Finds out what is on the local disk.
import { lstatSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { messageOf, TsFileError } from "../../base/errors.js";
import type { Entry } from "../backend.js";
import { joinPath } from "../paths.js";
import { explainFileError, LocalVersion } from "./local-file.js";

/** Blocking calls are several times faster than the thread pool, so a listing pauses instead. */
const ENTRIES_PER_TURN = 2000;
let entriesSincePause = 0;

/** A glob is first tried as a name, and may be too long for one. */
const ABSENT = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG"]);

const MAY_BE_ABSENT = { throwIfNoEntry: false } as const;

export interface LocalEntry extends Entry {
  readonly version?: LocalVersion;
  readonly isPipe?: boolean;
}

/** Takes a path or a `file:` URL. */
export function pathOf(text: string): string {
  return withSlashes(/^file:\//i.test(text) ? pathOfUrl(text) : text);
}

export function entryAt(path: string): Promise<LocalEntry | undefined> {
  return Promise.resolve(describe(path, basename(path), Date.now()));
}

function pathOfUrl(url: string): string {
  try {
    // A file has no query, so a question mark is a wildcard.
    return fileURLToPath(url.replaceAll("?", "%3F"));
  } catch (error) {
    const message = `The file: URL is not valid: ${messageOf(error)}. Write it as file:///path.`;
    throw new TsFileError("INVALID_OPTION", message);
  }
}

function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function realPath(path: string): string {
  try {
    return withSlashes(realpathSync.native(path || "."));
  } catch (error) {
    throw explainFileError(error, path);
  }
}

export async function entriesIn(directory: string): Promise<LocalEntry[]> {
  let names: string[];
  try {
    names = readdirSync(directory || ".");
  } catch (error) {
    throw explainFileError(error, directory || ".");
  }

  const entries: LocalEntry[] = [];
  const now = Date.now();
  for (const name of names) {
    if (++entriesSincePause >= ENTRIES_PER_TURN) {
      entriesSincePause = 0;
      await nextTurn();
    }
    const path = joinPath(directory, name);
    const entry = describe(path, name, now);
    if (entry?.isPipe) continue;
    if (entry) entries.push(entry);
    else if (name.includes("\uFFFD")) entries.push(failed(name, misnamed(path)));
  }
  return entries;
}

function describe(path: string, name: string, now: number): LocalEntry | undefined {
  try {
    const status = lstatSync(path || ".", MAY_BE_ABSENT);
    if (!status) return undefined;
    if (status.isSymbolicLink()) return describeLink(path, name, now);
    const entry = toEntry(path, name, status, now);
    return entry.failure ? { ...entry, isPipe: status.isFIFO() || status.isSocket() } : entry;
  } catch (error) {
    return ABSENT.has(codeOf(error)) ? undefined : failed(name, explainFileError(error, path));
  }
}

function describeLink(path: string, name: string, now: number): LocalEntry {
  try {
    const entry = toEntry(path, name, statSync(path), now);
    // A pipe, such as /dev/stdin, has no real path.
    return entry.failure ? entry : { ...entry, target: realPath(path) };
  } catch (error) {
    if (!ABSENT.has(codeOf(error)) && codeOf(error) !== "ELOOP") throw error;
    const message = `${path} is a link that leads to no file. Repair or remove it.`;
    return failed(name, new TsFileError("NOT_FOUND", message));
  }
}

function toEntry(path: string, name: string, status: Stats, now: number): LocalEntry {
  const isDirectory = status.isDirectory();
  if (!isDirectory && !status.isFile()) {
    return failed(name, new TsFileError("IO_ERROR", `${path} is a pipe or a device. Name a file.`));
  }
  return { name, isDirectory, version: new LocalVersion(status, now) };
}

function failed(name: string, failure: TsFileError): LocalEntry {
  return { name, isDirectory: false, failure };
}

function misnamed(path: string): TsFileError {
  return new TsFileError("IO_ERROR", `Cannot open ${path}: its name is not UTF-8. Rename it.`);
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}
