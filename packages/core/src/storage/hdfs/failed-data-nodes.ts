import type { Cluster } from "./find-cluster.js";

/** HDFS keeps three copies of a block unless told otherwise. */
const MOST_DATA_NODES = 3;

/** A NameNode that does not know what we exclude may offer it again, and chooses by chance. */
const MOST_REPEATS = 8;

/** The DataNodes that one read or write has tried in vain. */
export class FailedDataNodes {
  private readonly cluster: Cluster;
  private readonly origins = new Set<string>();
  private readonly hosts = new Set<string>();
  private repeats = 0;

  constructor(cluster: Cluster) {
    this.cluster = cluster;
  }

  get isEmpty(): boolean {
    return this.origins.size === 0;
  }

  get isWorthAsking(): boolean {
    return this.origins.size < MOST_DATA_NODES && this.repeats < MOST_REPEATS;
  }

  /** The value of `excludedatanodes`. */
  get excluded(): string | undefined {
    return [...this.hosts].join(",") || undefined;
  }

  /** For messages. */
  get names(): string {
    return [...this.origins].join(" or ");
  }

  /** Whether the NameNode offers one that has failed. Each such offer is counted. */
  isRepeat({ origin }: URL): boolean {
    if (this.origins.has(origin)) this.repeats++;
    return this.origins.has(origin);
  }

  /** The NameNode gives a DataNode's name, but finds one to exclude only by its IP address. */
  async add({ origin, hostname }: URL): Promise<void> {
    this.origins.add(origin);
    const addresses = (await this.cluster.addressesOf?.(hostname)) ?? [];
    for (const host of [hostname, ...addresses]) {
      // It takes what follows a colon for a port, so it cannot be told of an IPv6 address.
      if (!host.includes(":")) this.hosts.add(host);
    }
  }
}
