import { FileVersions } from "@tsfile-js/core/internal/files";

const byAction = new WeakMap<AbortSignal, FileVersions>();

/** All reads of one action must see the same version of a file. An action is known by its signal. */
export function versionsOf(action: AbortSignal): FileVersions {
  const versions = byAction.get(action) ?? new FileVersions();
  byAction.set(action, versions);
  return versions;
}
