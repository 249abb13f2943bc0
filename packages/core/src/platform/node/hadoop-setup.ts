import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { messageOf, TsFileError } from "../../errors.js";
import type { HadoopSetup, SiteFile } from "../../source/hdfs/hadoop-setup.js";

export function hadoopSetup(): HadoopSetup {
  return { variables: process.env, accountName: accountName(), siteFiles };
}

function accountName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user number that has no account.
    return process.env.USER;
  }
}

function siteFiles(): SiteFile[] {
  const folder = process.env.HADOOP_CONF_DIR;
  if (!folder) return [];
  return ["core-site.xml", "hdfs-site.xml"].flatMap((name) => {
    const path = join(folder, name);
    try {
      return [{ path, text: readFileSync(path, "utf8") }];
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
      const message = `Cannot read ${path}: ${messageOf(error)}. Check HADOOP_CONF_DIR.`;
      throw new TsFileError("IO_ERROR", message, { cause: error });
    }
  });
}
