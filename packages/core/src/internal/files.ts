// Listing and opening files of any format. Not a public API.
export { PATH_GUARD, type PathGuard } from "../storage/path-guard.js";
export { type InputFile, listInputFiles, type OpenFile } from "../read/files/input-files.js";
export { schemeOf } from "../storage/schemes.js";
export type { AccessOptions } from "../storage/access.js";
export { type FileVersion, FileVersions, VERSIONS } from "../storage/stamps.js";
export { randomToken } from "../storage/paths.js";
