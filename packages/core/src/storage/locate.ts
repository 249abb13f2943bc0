import { localPlace } from "#platform";
import { TsFileError } from "../base/errors.js";
import { invalidOption } from "../base/options/checks.js";
import { schemeOf } from "../read/files/list-source.js";
import { resolveOptions } from "../read/read-settings.js";
import type { WriteOptions } from "../write/write-options.js";
import type { Place } from "./store.js";
import type { Target } from "./target.js";

export type AccessOptions = Pick<WriteOptions, "headers" | "timeout" | "webhdfsPort" | "signal">;

/** The file system that a target is in, and its path there. Nothing is touched. */
export async function locateTarget(target: Target, options: AccessOptions): Promise<Place> {
  if (target === "" || !(typeof target === "string" || target instanceof URL)) {
    throw invalidOption("The target must be a path or a URL, or null to get the file's bytes.");
  }
  const scheme = schemeOf(target);
  switch (scheme) {
    case undefined:
    case "file":
      return localPlace(String(target));
    case "hdfs":
    case "webhdfs":
    case "swebhdfs": {
      const { hdfsPlace } = await import("./hdfs/hdfs-store.js");
      const { headers, timeout, webhdfsPort, signal } = options;
      return hdfsPlace(target, resolveOptions({ headers, timeout, webhdfsPort, signal }));
    }
    default:
      // The rest of the URL may hold a secret.
      throw new TsFileError(
        "UNSUPPORTED",
        `URLs that start with "${scheme}:" cannot be written to. Use a path, or a file:, hdfs:, ` +
          "webhdfs: or swebhdfs: URL.",
      );
  }
}
