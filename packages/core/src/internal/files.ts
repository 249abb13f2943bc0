// Listing and opening files of any format. Not a public API.
export { PATH_GUARD, type PathGuard } from "../read/files/guard.js";
export { type InputFile, listInputFiles, type OpenFile } from "../read/files/input-files.js";
export { schemeOf } from "../read/files/list-source.js";
export type { AccessOptions } from "../storage/locate.js";
export { type FileVersion, FileVersions, VERSIONS } from "../storage/stamps.js";
export { randomToken } from "../storage/store.js";
