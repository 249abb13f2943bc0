import { TsFileError } from "../../base/errors.js";
import type { Access, StorageSettings } from "../access.js";
import type { Entry } from "../backend.js";
import type { Reply } from "../http/exchange.js";
import { type HttpResponse, request } from "../http/request.js";
import { NetworkFault } from "../http/transport.js";
import { isHttp, parseUrl, withoutCredentials } from "../http/urls.js";
import { type FileVersion, isOldEnough } from "../stamps.js";
import { FailedDataNodes } from "./failed-data-nodes.js";
import type { Cluster } from "./find-cluster.js";
import { NameNodes, type Operation, replyOrFault } from "./name-nodes.js";
import { dig, exceptionOf, explainReply, isMissing, jsonOf } from "./replies.js";

export const DATA_NODE_ADVICE =
  "This machine must reach every DataNode under the name that the NameNode gives it. Add that " +
  "name to the hosts file, set dfs.datanode.hostname on the cluster, or use an HttpFS gateway.";

export interface HdfsEntry extends Entry {
  readonly version: FileVersion;
  /** Whether any later change is sure to give the file another stamp. */
  readonly isOld: boolean;
}

/** The operations of WebHDFS that read, one method each. Paths are absolute and literal. */
export class WebHdfsClient {
  protected readonly cluster: Cluster;
  private readonly prefix: string;
  protected readonly settings: StorageSettings;
  protected readonly nameNodes: NameNodes;
  private listsInBatches = true;

  /** `prefix` goes before a path in messages. */
  constructor(cluster: Cluster, prefix: string, settings: StorageSettings) {
    this.cluster = cluster;
    this.prefix = prefix;
    this.settings = settings;
    this.nameNodes = new NameNodes(cluster, settings);
  }

  nameOf(path: string): string {
    return this.prefix + path;
  }

  /** Undefined if nothing is there. */
  async status(path: string): Promise<HdfsEntry | undefined> {
    const reply = await this.nameNodes.ask(this.operation("GETFILESTATUS", path));
    // Hadoop calls a path that leads through a file a matter of permission.
    const leadsThroughFile = exceptionOf(reply)?.message.includes("is not a directory)");
    if (isMissing(reply) || leadsThroughFile) return undefined;
    const entry = entryOf(dig(jsonOf(reply), "FileStatus"));
    if (!entry) throw this.explain(reply, path);
    return { ...entry, name: path.slice(path.lastIndexOf("/") + 1) };
  }

  /** In batches, so that no single reply grows with the directory. */
  async list(path: string): Promise<HdfsEntry[]> {
    const entries = new Map<string, HdfsEntry>();
    let startafter: string | undefined;
    while (this.listsInBatches) {
      const operation = this.operation("LISTSTATUS_BATCH", path, { startafter });
      const reply = await this.nameNodes.ask(operation);
      if (reply.status === 400 && startafter === undefined) break;

      const listing = dig(jsonOf(reply), "DirectoryListing");
      const batch = this.entriesOf(dig(listing, "partialListing"), reply, path);
      const countBefore = entries.size;
      for (const entry of batch) entries.set(entry.name, entry);
      if (dig(listing, "remainingEntries") === 0) return [...entries.values()];
      if (entries.size === countBefore) {
        throw new TsFileError(
          "IO_ERROR",
          `The listing of ${this.nameOf(path)} makes no progress after ${countBefore} names. ` +
            'Check that no proxy drops the "startafter" parameter.',
        );
      }
      startafter = batch.at(-1)?.name;
    }
    return this.listAtOnce(path);
  }

  /** Fewer bytes if the file ends sooner. */
  async read(path: string, offset: number, length: number): Promise<Uint8Array> {
    const failed = new FailedDataNodes(this.cluster);
    let fault: NetworkFault | undefined;
    let refusal: HttpResponse | undefined;
    while (failed.isWorthAsking) {
      const operation = this.operation("OPEN", path, {
        offset,
        length,
        // A browser hides where a redirect leads, so ask for the place as JSON.
        noredirect: "true",
        excludedatanodes: failed.excluded,
      });
      const direction = await this.nameNodes.ask(operation);
      if (direction.status === 200 && isData(direction)) return direction.body;
      if (!failed.isEmpty && direction.status >= 400) break;
      const location = this.locationOf(direction, operation);
      if (failed.isRepeat(location)) continue;

      const reply = await replyOrFault(this.askDataNode(location, direction, path));
      if (reply instanceof NetworkFault) fault = reply;
      else if (reply.status === 200 && isData(reply)) return reply.body;
      // A DataNode tells of its own trouble, such as a bad disk, in this way.
      else if (exceptionOf(reply)?.kind === "IOException") refusal = reply;
      else throw this.explain(reply, path);
      await failed.add(location);
    }
    if (refusal) throw this.explain(refusal, path);
    throw new TsFileError(
      "IO_ERROR",
      `Cannot read ${this.nameOf(path)} from the DataNode at ${failed.names}: ` +
        `${fault?.message ?? "it failed"}. ${fault?.wayOut ?? ""} ${DATA_NODE_ADVICE}`,
      { cause: fault },
    );
  }

  /** For servers older than Hadoop 2.8. They page through the directory themselves. */
  private async listAtOnce(path: string): Promise<HdfsEntry[]> {
    const reply = await this.nameNodes.ask(this.operation("LISTSTATUS", path));
    const entries = this.entriesOf(jsonOf(reply), reply, path);
    this.listsInBatches = false;
    return entries;
  }

  private entriesOf(listing: unknown, reply: HttpResponse, path: string): HdfsEntry[] {
    const statuses = dig(listing, "FileStatuses", "FileStatus");
    if (!Array.isArray(statuses)) throw this.explain(reply, path);
    return statuses.map((status) => {
      const entry = entryOf(status);
      if (entry?.name === "") {
        throw new TsFileError(
          "IO_ERROR",
          `${this.nameOf(path)} is not a directory. Read it again.`,
        );
      }
      if (!entry || /^\.\.?$|\//.test(entry.name)) throw this.explain(reply, path);
      return entry;
    });
  }

  /** The DataNode's URL. It may hold a delegation token, so it is not for messages. */
  protected locationOf(reply: HttpResponse, operation: Operation): URL {
    const text = reply.status === 200 ? dig(jsonOf(reply), "Location") : reply.header("location");
    const asked = new URL(this.nameNodes.urlOf(operation));
    const location = typeof text === "string" ? parseUrl(text, new URL(reply.url)) : undefined;
    if (!location || !isHttp(location)) throw this.explain(reply, operation.path);
    if (asked.protocol === "https:" && location.protocol !== "https:") {
      throw new TsFileError(
        "IO_ERROR",
        `Cannot use ${operation.name}: the NameNode points to ${location.origin}, which lacks ` +
          "TLS. Check dfs.http.policy on the cluster, or use a webhdfs: URL.",
      );
    }
    // Hadoop's redirects compose accents, and the name that results may be another file's.
    if (composedPath(location) === composedPath(asked)) location.pathname = asked.pathname;
    return withoutCredentials(location);
  }

  /** The user's headers are for the NameNode, or for a gateway that also serves the data. */
  protected headersFor(location: URL, direction: HttpResponse): Access["headers"] {
    return location.origin === new URL(direction.url).origin ? this.settings.access.headers : {};
  }

  private askDataNode(location: URL, direction: HttpResponse, path: string): Promise<HttpResponse> {
    const access = { ...this.settings.access, headers: this.headersFor(location, direction) };
    const settings = { ...this.settings, access };
    return request(location.href, { settings, name: this.nameOf(path) });
  }

  protected operation(op: string, path: string, parameters?: Operation["parameters"]): Operation {
    return { op, path, name: this.nameOf(path), parameters };
  }

  protected explain(reply: Reply, path: string): TsFileError {
    return explainReply(reply, this.nameOf(path), this.cluster);
  }
}

/** A file that is replaced gets a new id. Appending and truncating change the time and length. */
function entryOf(status: unknown): HdfsEntry | undefined {
  const name = dig(status, "pathSuffix") ?? "";
  const type = dig(status, "type");
  const size = dig(status, "length");
  if (typeof name !== "string" || typeof type !== "string") return undefined;
  if (typeof size !== "number" || !Number.isSafeInteger(size) || size < 0) return undefined;
  const changedAt = dig(status, "modificationTime");
  const stamp = JSON.stringify([dig(status, "fileId"), changedAt, size]);
  const isOld = typeof changedAt === "number" && isOldEnough(changedAt, Date.now());
  return { name, isDirectory: type === "DIRECTORY", version: { byteLength: size, stamp }, isOld };
}

function isData(reply: HttpResponse): boolean {
  return !/json|html/i.test(reply.header("content-type") ?? "");
}

function composedPath({ pathname }: URL): string {
  try {
    return decodeURIComponent(pathname).normalize();
  } catch {
    return pathname;
  }
}
