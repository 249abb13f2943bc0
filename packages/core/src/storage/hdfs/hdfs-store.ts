import { hadoopSetup } from "#platform";
import type { Settings } from "../../read/read-settings.js";
import type { NewFile, Place, Store } from "../store.js";
import { findCluster } from "./find-cluster.js";
import { normalizePath, parseHdfsUrl } from "./hdfs-url.js";
import { HdfsFileSystem } from "./open-hdfs.js";
import { WebHdfsWriter } from "./webhdfs-writer.js";

export function hdfsPlace(url: string | URL, settings: Settings): Place {
  const parsed = parseHdfsUrl(url);
  const cluster = findCluster(parsed, settings.webhdfsPort, hadoopSetup());
  const store = new HdfsStore(
    new WebHdfsWriter(cluster, parsed.prefix, settings),
    new WebHdfsWriter(cluster, parsed.prefix, { ...settings, signal: undefined }),
  );
  return { store, path: normalizePath(parsed.path) };
}

class HdfsStore extends HdfsFileSystem implements Store {
  private readonly writer: WebHdfsWriter;
  /** For the steps that a cancellation must not stop. */
  private readonly finisher: WebHdfsWriter;

  constructor(writer: WebHdfsWriter, finisher: WebHdfsWriter) {
    super(writer);
    this.writer = writer;
    this.finisher = finisher;
  }

  create(path: string, finalPath: string): Promise<NewFile> {
    return this.writer.create(path, finalPath);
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
}
