// Reports on a file's structure and health. Not a public API.
export { inspectTsFile } from "../inspect/inspect.js";
export { modelsOf } from "../inspect/models.js";
export type { DeviceReport, FileReport } from "../inspect/report.js";
export { verifyTsFile } from "../inspect/verify.js";
