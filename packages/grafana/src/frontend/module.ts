import { DataSourcePlugin } from "@grafana/data";
import { DataSource } from "./data-source.js";
import { QueryEditor } from "./query/query-editor.js";
import { SettingsEditor } from "./settings/settings-editor.js";
import type { DataSourceSettings, PanelQuery } from "./types.js";

export const plugin = new DataSourcePlugin<DataSource, PanelQuery, DataSourceSettings>(DataSource)
  .setConfigEditor(SettingsEditor)
  .setQueryEditor(QueryEditor);
