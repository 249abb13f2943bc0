import { hadoopSetup } from "#storage/hdfs";
import type { TsFileError } from "../../base/errors.js";
import type { StorageSettings } from "../access.js";
import type { Backend, StoragePath, Writer } from "../backend.js";
import type { OpenSource } from "../input.js";
import { renamingWriter } from "../renaming/directory.js";
import type { FileSystem, NewFile } from "../renaming/file-system.js";
import { aliasOf, fileChanged } from "../stamps.js";
import { type Cluster, findCluster } from "./find-cluster.js";
import { normalizePath, parseHdfsUrl } from "./hdfs-url.js";
import type { HdfsEntry } from "./webhdfs-client.js";
import { WebHdfsWriter } from "./webhdfs-writer.js";

/**
 * A read is three requests, one of them on a new connection. The end of a file is fetched in one
 * read of this size, so a smaller file needs no other.
 */
const READ_COST = 512 * 1024;

/** Takes an `hdfs:`, `webhdfs:` or `swebhdfs:` URL. */
export function locate(url: string | URL, settings: StorageSettings): StoragePath {
  const parsed = parseHdfsUrl(url);
  const cluster = findCluster(parsed, settings.access.webhdfsPort, hadoopSetup());
  return { backend: new Hdfs(cluster, parsed.prefix, settings), path: parsed.path };
}

class Hdfs implements Backend<HdfsEntry>, FileSystem {
  readonly writer: Writer;
  private readonly client: WebHdfsWriter;
  /** For the steps that a cancellation must not stop. */
  private readonly finisher: WebHdfsWriter;
  /** One URL can lead to different clusters, depending on the site files, the port and headers. */
  private readonly route: string;

  constructor(cluster: Cluster, prefix: string, settings: StorageSettings) {
    this.writer = renamingWriter(this, settings.signal);
    this.client = new WebHdfsWriter(cluster, prefix, settings);
    this.finisher = new WebHdfsWriter(cluster, prefix, { ...settings, signal: undefined });
    this.route = aliasOf(JSON.stringify([cluster.origins, cluster.user, settings.access.headers]));
  }

  nameOf(path: string): string {
    return this.client.nameOf(normalizePath(path));
  }

  stat(path: string): Promise<HdfsEntry | undefined> {
    return this.client.status(normalizePath(path));
  }

  list(directory: string): Promise<HdfsEntry[]> {
    return this.client.list(normalizePath(directory));
  }

  open(path: string, entry: HdfsEntry): OpenSource {
    const name = this.nameOf(path);
    return {
      name,
      ...entry.version,
      cacheKey: entry.isOld ? `${name} ${this.route} ${entry.version.stamp}` : undefined,
      readCost: READ_COST,
      slice: (start, end) => this.read(normalizePath(path), entry, start, end),
    };
  }

  create(path: string, finalPath: string): Promise<NewFile> {
    return this.client.create(path, finalPath);
  }

  makeDirectory(path: string): Promise<void> {
    return this.finisher.makeDirectory(path);
  }

  makeDirectoryLike(path: string, model: string): Promise<void> {
    return this.finisher.makeDirectoryLike(path, model);
  }

  rename(from: string, to: string, options?: { replace: boolean }): Promise<boolean> {
    return this.finisher.rename(from, to, options?.replace ?? false);
  }

  remove(path: string): Promise<void> {
    return this.finisher.remove(path);
  }

  /**
   * OPEN has no condition such as If-Match, and its reply does not say which file it is from. So
   * the bytes count only if the file is still the same after they have arrived.
   */
  private async read(
    path: string,
    entry: HdfsEntry,
    start: number,
    end: number,
  ): Promise<Uint8Array> {
    if (start === end) return new Uint8Array(0);
    let bytes: Uint8Array;
    try {
      bytes = await this.client.read(path, start, end - start);
    } catch (error) {
      // A change explains a failure better than its symptom does, such as an offset past the end.
      const now = await this.client.status(path).catch(() => entry);
      throw now?.version.stamp === entry.version.stamp ? error : this.changed(path, now);
    }
    const now = await this.client.status(path);
    if (now?.version.stamp !== entry.version.stamp) throw this.changed(path, now);
    return bytes;
  }

  private changed(path: string, now: HdfsEntry | undefined): TsFileError {
    return fileChanged(this.nameOf(path), now ? "changed" : "was removed");
  }
}
