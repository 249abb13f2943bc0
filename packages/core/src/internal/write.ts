// The steps of a write, and the places that take one. Not a public API.
export { openDirectory } from "../storage/schemes.js";
export { type PartDirectory, type SaveMode } from "../storage/target.js";
export { openDestination } from "../storage/schemes.js";
export type { Destination, Target } from "../storage/target.js";
export { settingsForParts } from "../write/mapping/choose-mapping.js";
export { TextClashError } from "../write/losses.js";
export { findColumn, findTime, positionOf } from "../write/mapping/column-mapping.js";
export { resolveWriteOptions, type WriteSettings } from "../write/write-settings.js";
export { writeToDestination } from "../write/write.js";
