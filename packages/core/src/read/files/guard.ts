import type { Location } from "./storage.js";

/** Throws for a local path that is not to be touched. */
export type PathGuard = (path: string) => void;

/** The key of a guard among read options. It is a symbol, so that no JSON or SQL can set it. */
export const PATH_GUARD = Symbol("path guard");

export interface Guarded {
  readonly [PATH_GUARD]?: PathGuard;
}

export function guarded({ fileSystem: storage, path }: Location, guard?: PathGuard): Location {
  const checked = (asked: string): string => {
    guard?.(asked);
    return asked;
  };
  return {
    path,
    fileSystem: {
      ...storage,
      stat: async (asked) => storage.stat(checked(asked)),
      list: async (asked) => storage.list(checked(asked)),
      open: (asked, entry) => storage.open(checked(asked), entry),
    },
  };
}
