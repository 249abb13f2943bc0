// The table of URL schemes, through which every read and write finds its back end.
import * as local from "#storage/local";
import { throwIfAborted, TsFileError } from "../base/errors.js";
import { invalidOption } from "../base/options/checks.js";
import { type AccessOptions, resolveAccess, type StorageSettings } from "./access.js";
import type { StoragePath, Writer } from "./backend.js";
import { memoryDestination } from "./memory/destination.js";
import {
  type Destination,
  notAFile,
  type PartDirectory,
  type SaveMode,
  type Target,
} from "./target.js";

interface Scheme {
  /** In lower case, without the colon. */
  readonly names: readonly string[];
  /** Whether its back end has a `writer`. Messages list the schemes without loading them. */
  readonly writes: boolean;
  readonly load: () => SchemeModule | Promise<SchemeModule>;
}

interface SchemeModule {
  /** The back end of a URL and the path in it. It makes no request. */
  locate(url: string | URL, settings: StorageSettings): StoragePath;
}

const SCHEMES: readonly Scheme[] = [
  { names: ["file"], writes: true, load: () => local },
  { names: ["http", "https"], writes: false, load: () => import("./http/backend.js") },
  { names: ["hdfs", "webhdfs", "swebhdfs"], writes: true, load: () => import("./hdfs/backend.js") },
];

/** One letter is a Windows drive, and without a slash `backup:1.tsfile` is the name of a file. */
const SCHEME = /^([a-z][a-z\d+.-]+):\//i;

/** In lower case. Undefined for a path. */
export function schemeOf(place: string | URL): string | undefined {
  return place instanceof URL ? place.protocol.slice(0, -1) : SCHEME.exec(place)?.[1].toLowerCase();
}

/** Finds the back end of a path or a URL. Nothing is touched. */
export async function locate(
  url: string | URL,
  settings: StorageSettings,
  name = schemeOf(url) ?? "file",
): Promise<StoragePath> {
  const scheme = SCHEMES.find(({ names }) => names.includes(name));
  if (scheme) return (await scheme.load()).locate(url, settings);
  // Messages show only the scheme, since the rest of the URL may hold a secret.
  throw new TsFileError(
    "UNSUPPORTED",
    `URLs that start with "${name}:" cannot be read. Use a path, a ${listOf(SCHEMES)} URL, or a ` +
      "byte source. For an object store, use a signed https: URL.",
  );
}

/** Fails early if the name is taken, but writes nothing yet. A null target is memory. */
export async function openDestination(
  target: Target | null,
  options: AccessOptions & { readonly overwrite?: boolean } = {},
): Promise<Destination> {
  throwIfAborted(options.signal);
  if (target === null) return memoryDestination(options.signal);
  const { writer, name, path } = await locateWriter(target, options);
  if (/\/\.{0,2}$/.test(String(target))) throw notAFile(name);
  return writer.file(path, options.overwrite ?? false);
}

/** Undefined if the target exists and is to be left alone. */
export async function openDirectory(
  target: Target,
  mode: SaveMode,
  options: AccessOptions,
): Promise<PartDirectory | undefined> {
  const { writer, path } = await locateWriter(target, options);
  return writer.directory(path, mode);
}

async function locateWriter(
  target: Target,
  options: AccessOptions,
): Promise<{ writer: Writer; name: string; path: string }> {
  if (target === "" || !(typeof target === "string" || target instanceof URL)) {
    throw invalidOption("The target must be a path or a URL, or null to get the file's bytes.");
  }
  const name = schemeOf(target) ?? "file";
  const writable = SCHEMES.filter(({ writes }) => writes);
  if (writable.some(({ names }) => names.includes(name))) {
    const { backend, path } = await locate(target, resolveAccess(options));
    if (backend.writer) return { writer: backend.writer, name: backend.nameOf(path), path };
  }
  throw new TsFileError(
    "UNSUPPORTED",
    `URLs that start with "${name}:" cannot be written to. Use a path, or a ${listOf(writable)} URL.`,
  );
}

function listOf(schemes: readonly Scheme[]): string {
  const names = schemes.flatMap((scheme) => scheme.names.map((name) => `${name}:`));
  return `${names.slice(0, -1).join(", ")} or ${names[names.length - 1]}`;
}
