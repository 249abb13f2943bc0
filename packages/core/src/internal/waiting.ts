// Waits that can be cancelled. Not a public API.
export { onAbort, unlessAborted } from "../base/waiting.js";
