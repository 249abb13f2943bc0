import { throwIfAborted } from "../../base/errors.js";
import { mapInParallel } from "../../base/parallel.js";
import type { Settings } from "../read-settings.js";
import { byPath, type Found, isBelow, joinPath, type Storage } from "./storage.js";

/** What IoTDB and Hadoop keep beside a data file. */
const COMPANION = /\.(mods2?|resource|crc)$/;

/** Unfinished writes are staged under such names. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || name.startsWith("_");
}

/** Searches one file system for one source, and lists no directory twice. */
export class Walker {
  readonly storage: Storage;
  private readonly settings: Settings;
  private readonly listings = new Map<string, Found[]>();

  constructor(storage: Storage, settings: Settings) {
    this.storage = storage;
    this.settings = settings;
  }

  /** The directories that were listed so far. */
  get listed(): Iterable<string> {
    return this.listings.keys();
  }

  async find(path: string, isLinked = false): Promise<Found | undefined> {
    throwIfAborted(this.settings.signal);
    const entry = await this.storage.stat(path);
    if (!entry) return undefined;
    const realPath = entry.failure ? path : (this.storage.realPath?.(path) ?? path);
    return { path, realPath, entry, isLinked: isLinked || entry.target !== undefined };
  }

  /** Hidden entries are included. Links that lead back up are not. */
  async childrenOf(directory: Found): Promise<Found[]> {
    const known = this.listings.get(directory.path);
    if (known) return known;

    throwIfAborted(this.settings.signal);
    const entries = await this.storage.list(directory.path);
    const siblings = new Map(entries.map((entry) => [entry.name, entry]));
    const children: Found[] = [];
    for (const entry of entries) {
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
      for (const child of listings.flat()) {
        if (!child.entry.isDirectory || isHidden(child.entry.name)) continue;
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
    this.settings.warn("BROKEN_LINK", failure.message);
    return false;
  }
}

function byDirectness(left: Found, right: Found): number {
  return Number(left.isLinked) - Number(right.isLinked) || byPath(left, right);
}
