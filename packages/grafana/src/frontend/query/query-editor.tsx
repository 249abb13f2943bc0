import type { QueryEditorProps } from "@grafana/data";
import {
  Alert,
  Button,
  InlineField,
  InlineSwitch,
  RadioButtonGroup,
  Stack,
  Text,
} from "@grafana/ui";
import { type JSX, useCallback, useId } from "react";
import { builderSql } from "../../model/builder-sql.js";
import type { StoredQuery } from "../../model/query.js";
import type { DataSource } from "../data-source.js";
import type { DataSourceSettings, PanelQuery } from "../types.js";
import { BuilderEditor } from "./builder-editor.js";
import { KeptFilters } from "./kept-filters.js";
import { SqlEditor } from "./sql-editor.js";
import { useLoaded } from "./use-loaded.js";

const EDITORS: { label: string; value: StoredQuery["editor"] }[] = [
  { label: "Builder", value: "builder" },
  { label: "SQL", value: "sql" },
];

const FORMATS: { label: string; value: StoredQuery["format"] }[] = [
  { label: "Time series", value: "timeseries" },
  { label: "Table", value: "table" },
];

const DOWNSAMPLE_HELP =
  "Keeps the first, last, lowest and highest point of each bucket. Alerts always get every point.";

type Props = QueryEditorProps<DataSource, PanelQuery, DataSourceSettings>;

export function QueryEditor({ datasource, query, onChange, onRunQuery }: Props): JSX.Element {
  const {
    sql = "",
    format = "timeseries",
    downsample = true,
    builder = {},
    adhocFilters = [],
  } = query;
  const editor = query.editor ?? (sql === "" || query.builder ? "builder" : "sql");
  const { source } = builder;
  const switchId = useId();
  const columns = useLoaded(
    useCallback(async () => (source ? datasource.columns(source) : []), [datasource, source]),
  );
  const built = (next: StoredQuery): string =>
    builderSql(next.builder ?? {}, columns.value ?? [], next.format);
  const isInStep = sql === built(query);

  function change(part: StoredQuery): void {
    const next = { ...query, editor, ...part };
    // SQL that was written by hand gives way only to a change in the builder.
    const rebuilds = part.builder !== undefined || (editor === "builder" && isInStep);
    onChange(rebuilds ? { ...next, sql: built(next) } : next);
    if (!part.editor) onRunQuery();
  }

  return (
    <Stack direction="column" gap={0.5}>
      <Stack gap={2} alignItems="flex-start" wrap="wrap">
        <RadioButtonGroup
          options={EDITORS}
          value={editor}
          onChange={(chosen) => {
            change({ editor: chosen });
          }}
        />
        <RadioButtonGroup
          options={FORMATS}
          value={format}
          onChange={(chosen) => {
            change({ format: chosen });
          }}
        />
        {format === "timeseries" && (
          <InlineField label="Downsample" tooltip={DOWNSAMPLE_HELP}>
            <InlineSwitch
              id={switchId}
              value={downsample}
              onChange={({ currentTarget }) => {
                change({ downsample: currentTarget.checked });
              }}
            />
          </InlineField>
        )}
        <Button variant="secondary" onClick={onRunQuery}>
          Run query
        </Button>
      </Stack>
      {adhocFilters.length > 0 && (
        <KeptFilters
          filters={adhocFilters}
          onRemove={() => {
            change({ adhocFilters: undefined });
          }}
        />
      )}
      {editor === "sql" ? (
        <SqlEditor
          {...{ datasource, sql }}
          onChange={(text) => {
            change({ sql: text });
          }}
        />
      ) : (
        <div>
          {columns.error && <Alert title={`${source ?? ""} cannot be read`}>{columns.error}</Alert>}
          {columns.value && !isInStep && (
            <Alert severity="warning" title="A change here replaces the SQL below." />
          )}
          <BuilderEditor
            {...{ datasource, builder }}
            columns={columns.value}
            onChange={(next) => {
              change({ builder: next });
            }}
          />
          <Text variant="code" color="secondary" element="p">
            {sql}
          </Text>
        </div>
      )}
    </Stack>
  );
}
