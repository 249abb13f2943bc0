// A file in a back end, and the deletion files beside it.
import { TsFileError } from "../../base/errors.js";
import type { StorageSettings } from "../../storage/access.js";
import type { Backend, Entry } from "../../storage/backend.js";
import { MODS_FORMATS, type ModsFile } from "../../storage/byte-source.js";
import { Input, type OpenSource } from "../../storage/input.js";
import { type FileVersion, hashOf } from "../../storage/stamps.js";
import type { Found } from "./walker.js";

/** How the bytes of a listed file are had. */
export interface FileContent {
  open(): OpenSource | Promise<OpenSource>;
  /** The `.mods` and `.mods2` files beside it. */
  readMods(): Promise<ModsFile[]>;
  /** Bytes, Blobs and a user's byte sources have none, since no other thread could find them. */
  describe?(): StoredVersion;
}

/** Where a file is and which version was seen, as plain data. */
export interface StoredVersion {
  /** A path or a URL, which is never a glob. It may hold secrets. */
  readonly location: string;
  readonly isLocal: boolean;
  /** Undefined, like the stamp, for a file on an HTTP server that has not been opened yet. */
  readonly size: number | undefined;
  readonly stamp: string | undefined;
  /** Undefined until `readMods` has run, unless the listing of its directory showed them. */
  readonly mods: readonly ModsVersion[] | undefined;
}

export interface ModsVersion {
  readonly format: ModsFile["format"];
  /** Its path in the file's back end. Undefined if the back end finds such files itself. */
  readonly path?: string;
  readonly size: number | undefined;
  readonly stamp?: string | undefined;
  /** A hash of its bytes, once they have been read. */
  readonly hash?: number;
}

interface ModsEntry {
  readonly format: ModsFile["format"];
  readonly path: string;
  readonly entry: Entry;
}

type Sought = Pick<Found, "path" | "entry" | "siblings">;

export class StoredFile implements FileContent {
  private readonly backend: Backend;
  private readonly file: Sought;
  private readonly settings: StorageSettings;
  private version: FileVersion | undefined;
  private mods: ModsVersion[] | undefined;

  constructor(backend: Backend, file: Sought, settings: StorageSettings) {
    this.backend = backend;
    this.file = file;
    this.settings = settings;
    this.version = file.entry.version;
  }

  open(): OpenSource | Promise<OpenSource> {
    const source = this.backend.open(this.file.path, this.file.entry);
    if (!(source instanceof Promise)) return source;
    return source.then((opened) => {
      this.version ??= { byteLength: opened.byteLength, stamp: opened.stamp };
      return opened;
    });
  }

  async readMods(): Promise<ModsFile[]> {
    const { backend } = this;
    if (backend.readMods) {
      const files = await backend.readMods(this.file.path);
      this.mods ??= files.map(versionOfMods);
      return files;
    }

    const files: ModsFile[] = [];
    const versions: ModsVersion[] = [];
    for (const { format, path, entry } of this.listedMods() ?? (await this.findMods())) {
      const name = backend.nameOf(path);
      checkMods(entry, name);
      const source = await backend.open(path, entry);
      const file = { name, format, bytes: await readStart(source, Infinity, this.settings) };
      files.push(file);
      versions.push({ ...versionOfMods(file), path, stamp: source.stamp });
    }
    this.mods ??= versions;
    return files;
  }

  describe(): StoredVersion {
    const { backend, file, version } = this;
    const toVersion = ({ format, path, entry }: ModsEntry): ModsVersion => ({
      format,
      path,
      size: entry.version?.byteLength,
      stamp: entry.version?.stamp,
    });
    return {
      location: backend.urlOf?.(file.path) ?? backend.nameOf(file.path),
      isLocal: backend.isLocal ?? false,
      size: version?.byteLength,
      stamp: version?.stamp,
      mods: this.mods ?? this.listedMods()?.map(toVersion),
    };
  }

  /** Undefined if the listing of the file's directory does not tell. */
  private listedMods(): ModsEntry[] | undefined {
    const { path, entry, siblings } = this.file;
    if (!siblings || entry.target !== undefined) return undefined;
    const found: ModsEntry[] = [];
    for (const format of MODS_FORMATS) {
      const mods = siblings.get(`${entry.name}.${format}`);
      if (mods) found.push({ format, path: `${path}.${format}`, entry: mods });
    }
    return found;
  }

  private async findMods(): Promise<ModsEntry[]> {
    const { path: ownPath, entry: own } = this.file;
    const found: ModsEntry[] = [];
    // Deletions belong to the file, so they also count when it is reached through a link.
    for (const owner of own.target === undefined ? [ownPath] : [ownPath, own.target]) {
      for (const format of MODS_FORMATS) {
        const path = `${owner}.${format}`;
        const entry = await this.backend.stat(path);
        if (entry) found.push({ format, path, entry });
      }
    }
    return found;
  }
}

function versionOfMods({ format, bytes }: ModsFile): ModsVersion {
  return { format, size: bytes.length, hash: hashOf(bytes) };
}

export function checkMods({ failure, isDirectory }: Entry, name: string): void {
  if (!failure && !isDirectory) return;
  const cause = failure?.message ?? `${name} is a directory. Restore the file, or remove it.`;
  throw new TsFileError("IO_ERROR", `Cannot tell which rows were deleted. ${cause}`);
}

/** Reads up to `length` bytes, and closes the source. */
export async function readStart(
  source: OpenSource,
  length: number,
  { signal }: StorageSettings,
): Promise<Uint8Array> {
  const input = new Input(source, { signal, bytesRead: 0 });
  try {
    return (await input.read(0, Math.min(length, input.size))).bytes;
  } finally {
    input.close();
  }
}
