import { TsFileError } from "../../base/errors.js";
import type { ModsFile } from "../../storage/byte-source.js";
import { Input, type OpenSource } from "../../storage/input.js";
import type { Settings } from "../read-settings.js";
import type { DataFile } from "./dataset.js";
import type { IoTDBPlace } from "./iotdb-place.js";
import type { Found, Storage, StorageEntry } from "./storage.js";

/** A file, before it is known what else belongs to its dataset. */
export interface Candidate extends Pick<
  DataFile,
  "name" | "location" | "isNamed" | "open" | "readMods"
> {
  /** The directories between a directory source and the file. */
  readonly folders?: readonly string[];
  readonly place?: IoTDBPlace;
}

/** The files of one source. */
export interface Listing {
  readonly name: string;
  readonly files: readonly Candidate[];
  /** IoTDB folders that may hold newer values than the files do. */
  readonly counterparts?: { readonly storage: Storage; readonly paths: ReadonlySet<string> };
}

type StoredFile = Pick<Found, "path" | "entry" | "siblings">;

export const MAGIC = "TsFile";
export const MODS_FORMATS = ["mods", "mods2"] as const;

export function storedCandidate(
  storage: Storage,
  file: StoredFile,
  settings: Settings,
  facts: Pick<Candidate, "isNamed" | "folders" | "place">,
): Candidate {
  return {
    name: storage.nameOf(file.path),
    location: storage.nameOf(file.path),
    isNamed: facts.isNamed,
    folders: facts.folders,
    place: facts.place,
    open: () => storage.open(file.path, file.entry),
    readMods: () => readMods(storage, file, settings),
  };
}

async function readMods(
  storage: Storage,
  { path, entry, siblings }: StoredFile,
  settings: Settings,
): Promise<ModsFile[]> {
  const files: ModsFile[] = [];
  // Deletions belong to the file, so they also count when it is reached through a link.
  for (const owner of entry.target === undefined ? [path] : [path, entry.target]) {
    for (const format of MODS_FORMATS) {
      const modsPath = `${owner}.${format}`;
      const isListed = siblings !== undefined && owner === path;
      const mods = isListed
        ? siblings.get(`${entry.name}.${format}`)
        : await storage.stat(modsPath);
      if (!mods) continue;
      const name = storage.nameOf(modsPath);
      checkMods(mods, name);
      const bytes = await readStart(storage.open(modsPath, mods), Infinity, settings);
      files.push({ name, format, bytes });
    }
  }
  return files;
}

function checkMods({ failure, isDirectory }: StorageEntry, name: string): void {
  if (!failure && !isDirectory) return;
  const cause = failure?.message ?? `${name} is a directory. Restore the file, or remove it.`;
  throw new TsFileError("IO_ERROR", `Cannot tell which rows were deleted. ${cause}`);
}

/** Reads up to `length` bytes, and closes the source. */
export async function readStart(
  source: OpenSource,
  length: number,
  { signal }: Settings,
): Promise<Uint8Array> {
  const input = new Input(source, { signal, bytesRead: 0 });
  try {
    return (await input.read(0, Math.min(length, input.size))).bytes;
  } finally {
    input.close();
  }
}

/** Goes by the name where that is enough, since it costs no read. */
export async function looksLikeTsFile(file: Candidate, settings: Settings): Promise<boolean> {
  if (file.isNamed || hasTsFileName(file) || settings.anyFormat) return true;
  const start = await readStart(await file.open(), MAGIC.length, settings);
  return String.fromCharCode(...start) === MAGIC;
}

export function hasTsFileName(file: Candidate): boolean {
  return file.name.endsWith(".tsfile");
}
