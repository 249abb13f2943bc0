// A stamp is text that differs once a file has changed. It keeps a read to one version of a file.
import { TsFileError } from "../base/errors.js";
import type { OpenSource } from "./input.js";
import { randomToken } from "./paths.js";

/** What is known of one version of a file. It is plain data, so it can be sent with a task. */
export interface FileVersion {
  readonly byteLength: number;
  readonly stamp: string | undefined;
  /** Set for another machine, which may have its own copy of a local file. */
  readonly mayBeCopy?: boolean;
}

/** The key of a query's `FileVersions` among read options. */
export const VERSIONS = Symbol("file versions");

export interface WithVersions {
  readonly [VERSIONS]?: FileVersions | undefined;
}

/** `event` is what happened to the file, such as "was replaced". */
export function fileChanged(name: string, event = "changed", sign?: string): TsFileError {
  const detail = sign === undefined ? "" : `: ${sign}`;
  const message = `${name} ${event} while it was being read${detail}. Read it again.`;
  return new TsFileError("IO_ERROR", message);
}

export function isVersion(source: OpenSource, version: FileVersion): boolean {
  if (source.byteLength !== version.byteLength) return false;
  if (source.stamp === undefined || version.stamp === undefined) return true;
  if (source.stamp === version.stamp) return true;
  return source.alsoAnswersTo?.(version.stamp, version.mayBeCopy ?? false) ?? false;
}

/** The version in which one query first saw each file. Every later opening must find the same. */
export class FileVersions {
  /** By location, or by the user's own object for a source that has none. */
  private readonly known = new Map<string | object, FileVersion>();

  /** Demands a version of a location before it is first opened. */
  demand(location: string, version: FileVersion): void {
    this.known.set(location, version);
  }

  /** The versions of all locations that were opened, for `demand` in another thread or process. */
  list(): [location: string, version: FileVersion][] {
    return [...this.known].flatMap(([location, version]): [string, FileVersion][] =>
      typeof location === "string" ? [[location, version]] : [],
    );
  }

  /** Closes the source and throws if it is another version than before. */
  check(location: string | object, source: OpenSource, mayGrow: boolean): void {
    const { byteLength, stamp } = source;
    const known = this.known.get(location);
    if (!known || (mayGrow && byteLength > known.byteLength)) {
      this.known.set(location, { byteLength, stamp });
    } else if (!isVersion(source, known)) {
      source.close?.();
      throw fileChanged(source.name);
    }
  }
}

/** Clocks and file systems count time in steps of up to this length. */
const CLOCK_STEP_MILLISECONDS = 2000;

/** Whether a file's last change is so long ago that another would give it a different time. */
export function isOldEnough(changedAt: number, now: number): boolean {
  return now - changedAt > CLOCK_STEP_MILLISECONDS;
}

const MOST_ALIASES = 10_000;
const aliases = new Map<string, string>();

/** Random text that stands for a secret in a cache key. Unlike a hash, it gives nothing away. */
export function aliasOf(secret: string): string {
  // A forgotten alias only costs a miss in the cache.
  if (aliases.size >= MOST_ALIASES) aliases.clear();
  const alias = aliases.get(secret) ?? randomToken();
  aliases.set(secret, alias);
  return alias;
}

/** FNV-1a. */
export function hashOf(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash;
}
