import { TsFileError } from "../../base/errors.js";
import type { HadoopSetup } from "./hadoop-setup.js";

export function hadoopSetup(): HadoopSetup {
  return { variables: {}, accountName: undefined, siteFiles: () => [] };
}

export function startUpload(): Promise<never> {
  const message =
    "A browser cannot write to HDFS. Pass null as the target to get the file's bytes.";
  return Promise.reject(new TsFileError("UNSUPPORTED", message));
}
