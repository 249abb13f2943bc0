// A page has no SQL and only filters rows, so its bundle is spared the code of pipelines.

import { TsFileError } from "../../base/errors.js";

export function runPipeline(): never {
  throw new TsFileError("UNSUPPORTED", "A browser cannot run SQL on a TsFile.");
}

export function hasPipelines(): boolean {
  return false;
}
