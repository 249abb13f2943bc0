import { hadoopSetup } from "#platform";
import type { TsFileError } from "../../base/errors.js";
import type { Settings } from "../../read/read-settings.js";
import type { Entry, FileSystem } from "../file-system.js";
import type { OpenSource } from "../input.js";
import { fileChanged } from "../stamps.js";
import { findCluster } from "./find-cluster.js";
import { normalizePath, parseHdfsUrl } from "./hdfs-url.js";
import { WebHdfsClient } from "./webhdfs-client.js";

/**
 * A read is three requests, one of them on a new connection. The end of a file is fetched in one
 * piece of this size, so a smaller file takes a single read.
 */
const READ_COST = 512 * 1024;

/** The file system of an `hdfs:`, `webhdfs:` or `swebhdfs:` URL, and the literal path in it. */
export function openHdfs(
  url: string | URL,
  settings: Settings,
): Promise<{ fileSystem: FileSystem; path: string }> {
  return new Promise((resolve) => {
    const parsed = parseHdfsUrl(url);
    const cluster = findCluster(parsed, settings.webhdfsPort, hadoopSetup());
    const client = new WebHdfsClient(cluster, parsed.prefix, settings);
    resolve({ fileSystem: new HdfsFileSystem(client), path: parsed.path });
  });
}

export class HdfsFileSystem implements FileSystem {
  private readonly client: WebHdfsClient;

  constructor(client: WebHdfsClient) {
    this.client = client;
  }

  stat(path: string): Promise<Entry | undefined> {
    return this.client.status(normalizePath(path));
  }

  list(directory: string): Promise<Entry[]> {
    return this.client.list(normalizePath(directory));
  }

  open(path: string, entry: Entry): OpenSource {
    return {
      name: this.nameOf(path),
      byteLength: entry.size,
      stamp: entry.stamp,
      readCost: READ_COST,
      slice: (start, end) => this.read(normalizePath(path), entry, start, end),
    };
  }

  nameOf(path: string): string {
    return this.client.nameOf(normalizePath(path));
  }

  /**
   * OPEN has no condition such as If-Match, and its reply does not say which file it is from. So
   * the bytes count only if the file is still the same after they have arrived.
   */
  private async read(path: string, entry: Entry, start: number, end: number): Promise<Uint8Array> {
    if (start === end) return new Uint8Array(0);
    let bytes: Uint8Array;
    try {
      bytes = await this.client.read(path, start, end - start);
    } catch (error) {
      // A change explains a failure better than its symptom does, such as an offset past the end.
      const now = await this.client.status(path).catch(() => entry);
      throw now?.stamp === entry.stamp ? error : this.changed(path, now);
    }
    const now = await this.client.status(path);
    if (now?.stamp !== entry.stamp) throw this.changed(path, now);
    return bytes;
  }

  private changed(path: string, now: Entry | undefined): TsFileError {
    return fileChanged(this.nameOf(path), now ? "changed" : "was removed");
  }
}
