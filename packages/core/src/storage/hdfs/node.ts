import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, TsFileError } from "../../base/errors.js";
import type { HadoopSetup, SiteFile } from "./hadoop-setup.js";

export { startUpload } from "./node-upload.js";

export function hadoopSetup(): HadoopSetup {
  return { variables: process.env, accountName: accountName(), siteFiles, addressesOf };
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
      return [siteFile(path, folder)];
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
      const message = `Cannot read ${path}: ${messageOf(error)}. Check HADOOP_CONF_DIR.`;
      throw new TsFileError("IO_ERROR", message, { cause: error });
    }
  });
}

function siteFile(path: string, folder: string): SiteFile {
  function include(href: string): SiteFile | undefined {
    // Hadoop looks on its class path first, which starts with the folder of the site files.
    for (const base of [folder, dirname(path)]) {
      try {
        return siteFile(
          href.startsWith("file:") ? fileURLToPath(href) : resolve(base, href),
          folder,
        );
      } catch {
        // A client's copy of the site files often lacks what only the servers need.
      }
    }
    return undefined;
  }
  return { path, text: readFileSync(path, "utf8"), include };
}

async function addressesOf(host: string): Promise<string[]> {
  const { lookup } = await import("node:dns/promises");
  const found = await lookup(host, { all: true }).catch(() => []);
  return found.map(({ address }) => address);
}
