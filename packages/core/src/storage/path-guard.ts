import type { StoragePath } from "./backend.js";

/** Throws for a local path that is not to be touched. */
export type PathGuard = (path: string) => void;

/** The key of a guard among read options. It is a symbol, so that no JSON or SQL can set it. */
export const PATH_GUARD = Symbol("path guard");

export interface Guarded {
  readonly [PATH_GUARD]?: PathGuard;
}

/** Shows each local path to the guard before it is touched. */
export function guarded(place: StoragePath, guard: PathGuard | undefined): StoragePath {
  const { backend, path } = place;
  if (!guard || !backend.isLocal) return place;
  const checked = (asked: string): string => {
    guard(asked);
    return asked;
  };
  return {
    path,
    backend: {
      ...backend,
      stat: async (asked) => backend.stat(checked(asked)),
      list: async (asked) => (await backend.list?.(checked(asked))) ?? [],
      open: (asked, entry) => backend.open(checked(asked), entry),
    },
  };
}
