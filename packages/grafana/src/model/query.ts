// What Grafana stores for a query. Later releases must read all of it.

export interface StoredQuery {
  readonly sql?: string;
  /** Default: `timeseries`. */
  readonly format?: "timeseries" | "table";
  /** Default: on. */
  readonly downsample?: boolean;
  /** Default: the builder, unless there is SQL that it did not write. */
  readonly editor?: "builder" | "sql";
  readonly builder?: Builder;
  /**
   * The dashboard's filters. A panel does not save them, but Explore and an alert made from it do.
   */
  readonly adhocFilters?: readonly AdHocFilter[];
}

/** The back end reads only the SQL that is made from this. */
export interface Builder {
  readonly source?: string;
  readonly measurements?: readonly string[];
  readonly filters?: readonly TagFilter[];
  readonly aggregation?: string;
  readonly groupBy?: readonly string[];
}

export interface TagFilter {
  readonly column: string;
  readonly operator: "in" | "not in";
  readonly values: readonly string[];
}

export interface AdHocFilter {
  readonly key: string;
  readonly operator: string;
  readonly value: string;
  readonly values?: readonly string[];
}

/** What the resource `columns` tells of each. */
export interface ColumnInfo {
  readonly name: string;
  readonly type: string;
  readonly role: "time" | "tag" | "number" | "other";
}
