import type * as Grafana from "@grafana/data";
import type { DataQuery } from "@grafana/schema";
import type { ColumnInfo, StoredQuery } from "../model/query.js";
import type { Settings } from "../model/settings.js";

export type TableColumn = ColumnInfo & { table: string };

/** What the SQL editor needs of the data source to suggest names. */
export interface ColumnCatalog {
  allColumns(): Promise<TableColumn[]>;
}

export type PanelQuery = StoredQuery & DataQuery;

export type DataSourceSettings = Settings & Grafana.DataSourceJsonData;
