// Errors and warnings. Not a public API.
export { messageOf, throwIfAborted } from "../base/errors.js";
export { printWarning } from "../base/warnings.js";
