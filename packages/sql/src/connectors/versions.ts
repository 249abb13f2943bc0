import { oncePer } from "@tsfile-js/core/internal/collections";
import { FileVersions } from "@tsfile-js/core/internal/files";

/** All reads of one action must see the same version of a file. An action is known by its signal. */
export const versionsOf = oncePer<AbortSignal, FileVersions>(() => new FileVersions());
