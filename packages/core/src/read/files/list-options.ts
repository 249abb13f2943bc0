import type { StorageSettings } from "../../storage/access.js";
import type { StoragePath } from "../../storage/backend.js";
import type { FileVersions } from "../../storage/stamps.js";

/** Throws for a local path that is not to be touched. */
export type PathGuard = (path: string) => void;

/** The key of a guard among read options. It is a symbol, so that no JSON or SQL can set it. */
export const PATH_GUARD = Symbol("path guard");

export interface Guarded {
  readonly [PATH_GUARD]?: PathGuard;
}

/** The few read options that finding and opening files depends on. */
export interface ListOptions extends StorageSettings {
  readonly versions: FileVersions;
  readonly pathGuard?: PathGuard | undefined;
  /** Undefined when the source decides. */
  readonly merge?: boolean | undefined;
  readonly recover?: boolean;
  /** Set when the files that are looked for need not be TsFiles. */
  readonly anyFormat?: boolean;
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
