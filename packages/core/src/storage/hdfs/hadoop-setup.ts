/** What the machine knows about Hadoop. A browser knows nothing. */
export interface HadoopSetup {
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly accountName: string | undefined;
  /** Those of core-site.xml and hdfs-site.xml that exist, in that order. */
  siteFiles(): SiteFile[];
  /** A host's IP addresses, or none if they cannot be found. */
  readonly addressesOf?: (host: string) => Promise<string[]>;
}

export interface SiteFile {
  readonly path: string;
  readonly text: string;
  /** The file that one of its XIncludes names. Undefined if that is not at hand. */
  readonly include?: (href: string) => SiteFile | undefined;
}
