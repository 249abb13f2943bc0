import type { DataQuery } from "@grafana/schema";
import type { ColumnInfo, Query } from "../model/query.js";
import type { Settings } from "../model/settings.js";

import type * as Grafana from "@grafana/data";

export type TableColumn = ColumnInfo & { table: string };

/** What the SQL editor needs of the data source to suggest names. */
export interface ColumnCatalog {
  allColumns(): Promise<TableColumn[]>;
}

export type PanelQuery = Query & DataQuery;

export type DataSourceSettings = Settings & Grafana.DataSourceJsonData;
