import { throwIfAborted } from "../../base/errors.js";
import { mapInParallel } from "../../base/parallel.js";
import type { Backend, Entry } from "../../storage/backend.js";
import { isBelow, joinPath } from "../../storage/paths.js";
import type { ListOptions } from "./list-options.js";

/** What IoTDB and Hadoop keep beside a data file. */
const COMPANION = /\.(mods2?|resource|crc)$/;

/** A file or directory, and the way by which it was reached. */
export interface Found {
  readonly path: string;
  readonly realPath: string;
  readonly entry: Entry;
  /** Whether the search followed a link to get here. */
  readonly isLinked: boolean;
  /** Everything in its directory, if that was listed. */
  readonly siblings?: ReadonlyMap<string, Entry>;
}

/** Unfinished writes are staged under such names. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || name.startsWith("_");
}

/** Searches one file system for one source, and lists no directory twice. */
export class Walker {
  readonly backend: Backend;
  private readonly options: ListOptions;
  private readonly listings = new Map<string, Found[]>();

  constructor(backend: Backend, options: ListOptions) {
    this.backend = backend;
    this.options = options;
  }

  /** The directories that were listed so far. */
  get listed(): Iterable<string> {
    return this.listings.keys();
  }

  async find(path: string, isLinked = false): Promise<Found | undefined> {
    throwIfAborted(this.options.signal);
    const entry = await this.backend.stat(path);
    if (!entry) return undefined;
    const realPath = entry.failure ? path : (this.backend.realPath?.(path) ?? path);
    return { path, realPath, entry, isLinked: isLinked || entry.target !== undefined };
  }

  /** Hidden entries are included. Links that lead back up are not. */
  async childrenOf(directory: Found): Promise<Found[]> {
    const known = this.listings.get(directory.path);
    if (known) return known;

    throwIfAborted(this.options.signal);
    const entries = (await this.backend.list?.(directory.path)) ?? [];
    const siblings = new Map<string, Entry>();
    const children: Found[] = [];
    for (const entry of entries) {
      siblings.set(entry.name, entry);
      const ownPath = joinPath(directory.realPath, entry.name);
      if (entry.target !== undefined && isBelow(ownPath, entry.target)) continue;
      children.push({
        path: joinPath(directory.path, entry.name),
        realPath: entry.target ?? ownPath,
        entry,
        isLinked: directory.isLinked || entry.target !== undefined,
        siblings,
      });
    }
    this.listings.set(directory.path, children);
    return children;
  }

  /**
   * These directories and all below them, each once. Links are followed last, so that a directory
   * goes by its own name where it can: `day=3` says more than a link to it called `latest`.
   */
  async descend(roots: readonly Found[]): Promise<Found[]> {
    const visited = new Map<string, Found>();
    let level = roots.filter((root) => !root.isLinked);
    let links = roots.filter((root) => root.isLinked);
    while (level.length > 0 || links.length > 0) {
      if (level.length === 0) [level, links] = [links, []];
      const fresh: Found[] = [];
      for (const directory of level.sort(byPath)) {
        if (visited.has(directory.realPath)) continue;
        visited.set(directory.realPath, directory);
        fresh.push(directory);
      }

      level = [];
      const listings = await mapInParallel(fresh, (directory) => this.childrenOf(directory));
      for (const child of listings.flatMap((children) => children.filter(isVisibleDirectory))) {
        (child.entry.target === undefined ? level : links).push(child);
      }
    }
    return [...visited.values()];
  }

  /** The files among `roots` and below them, each once and in name order. */
  async filesIn(roots: readonly Found[]): Promise<Found[]> {
    const files = new Map<string, Found>();
    const add = (file: Found): void => {
      if (file.entry.isDirectory || COMPANION.test(file.entry.name)) return;
      if (!this.isReadable(file)) return;
      const rival = files.get(file.realPath);
      if (!rival || byDirectness(file, rival) < 0) files.set(file.realPath, file);
    };

    roots.forEach(add);
    for (const directory of await this.descend(roots.filter(({ entry }) => entry.isDirectory))) {
      for (const child of await this.childrenOf(directory)) {
        if (!isHidden(child.entry.name)) add(child);
      }
    }
    return [...files.values()].sort(byPath);
  }

  /** Warns of a link that leads nowhere. Any other failure is thrown. */
  isReadable({ entry: { failure } }: Found): boolean {
    if (!failure) return true;
    if (failure.code !== "NOT_FOUND") throw failure;
    this.options.warn("BROKEN_LINK", failure.message);
    return false;
  }
}

function isVisibleDirectory({ entry }: Found): boolean {
  return entry.isDirectory && !isHidden(entry.name);
}

/** Of two ways to one file, the one without a link comes first. */
function byDirectness(left: Found, right: Found): number {
  return Number(left.isLinked) - Number(right.isLinked) || byPath(left, right);
}

function byPath(left: Found, right: Found): number {
  return left.path < right.path ? -1 : Number(left.path > right.path);
}
