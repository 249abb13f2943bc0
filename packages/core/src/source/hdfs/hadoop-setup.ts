/** What the machine knows about Hadoop. A browser knows nothing. */
export interface HadoopSetup {
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly accountName: string | undefined;
  /** Those of core-site.xml and hdfs-site.xml that exist, in that order. */
  siteFiles(): SiteFile[];
}

export interface SiteFile {
  readonly path: string;
  readonly text: string;
}
