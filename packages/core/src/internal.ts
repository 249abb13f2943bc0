// What the other tsfile-js packages share. Not a public API: it changes without notice.
export { assembleBatch } from "./arrow/to-batch.js";
export { messageOf, throwIfAborted } from "./errors.js";
export { parsePredicate } from "./filter/parse.js";
export { inspectTsFile } from "./inspect/inspect.js";
export type * from "./inspect/report.js";
export { verifyTsFile } from "./inspect/verify.js";
export { DEFAULT_LIMITS } from "./options/settings.js";
export { openDestination } from "./target/open.js";
export type * from "./target/target.js";
export * from "./text/name-list.js";
export * from "./text/suggest.js";
export * from "./text/time.js";
export * from "./text/values.js";
export * from "./text/width.js";
