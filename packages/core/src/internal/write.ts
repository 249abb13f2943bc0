// The steps of a write, and the places that take one. Not a public API.
export { openDirectory, PartDirectory, type SaveMode } from "../storage/directory.js";
export { openDestination } from "../storage/open-target.js";
export type { Destination, Target } from "../storage/target.js";
export { settleShape } from "../write/choose-shape.js";
export { TextClashError } from "../write/losses.js";
export { findColumn, findTime, positionOf } from "../write/shape.js";
export { resolveWriteOptions, type WriteSettings } from "../write/write-settings.js";
export { writeToDestination } from "../write/write.js";
