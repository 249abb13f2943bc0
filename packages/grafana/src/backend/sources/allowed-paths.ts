import { realpathSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import type { PathGuard } from "@tsfile-js/core/internal/files";
import { invalidOption } from "@tsfile-js/core/internal/options";

const SETTING = "allowed_paths in the section [plugin.tsfilejs-tsfile-datasource] of grafana.ini";

/** Lets through what lies in the operator's list once links are resolved. */
export function guardOf(allowedPaths = ""): PathGuard {
  const listed = allowedPaths.split(",").map((path) => path.trim());
  const roots = listed.filter(isAbsolute).flatMap((path) => realPathOf(path) ?? []);
  const isAllowed = (real: string): boolean =>
    roots.some((root) => real === root || real.startsWith(root.replace(/\/?$/, "/")));

  return (path) => {
    if (roots.length === 0) {
      const state =
        allowedPaths.trim() === "" ? "is not set" : "names no absolute path that exists";
      throw invalidOption(`No local file is read, since allowed_paths ${state}. Set ${SETTING}.`);
    }
    if (!isAbsolute(path)) throw invalidOption(`The path ${path} must be absolute.`);
    const real = nearestRealPath(path);
    // Deletions belong to their file, also where only that is allowed.
    const owner = path.replace(/\.mods2?$/, "");
    if (isAllowed(real) || (roots.includes(realPathOf(owner) ?? "") && isBeside(real, owner)))
      return;
    throw invalidOption(
      `${path} is outside the allowed paths, or a link out of them. See ${SETTING}.`,
    );
  };
}

/** A pattern, or a name that is not there, is judged by the nearest folder that is. */
function nearestRealPath(path: string): string {
  return realPathOf(path) ?? nearestRealPath(dirname(path));
}

function isBeside(real: string, owner: string): boolean {
  const folder = nearestRealPath(dirname(owner));
  return real === folder || real.replace(/\.mods2?$/, "") === realPathOf(owner);
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}
