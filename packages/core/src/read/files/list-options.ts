import type { StorageSettings } from "../../storage/access.js";
import type { PathGuard } from "../../storage/path-guard.js";
import type { FileVersions } from "../../storage/stamps.js";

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
