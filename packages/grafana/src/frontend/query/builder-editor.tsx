import { Alert, Button, InlineFieldRow } from "@grafana/ui";
import { type JSX, useCallback } from "react";
import { AGGREGATIONS } from "../../model/builder-sql.js";
import type { Builder, ColumnInfo } from "../../model/query.js";
import type { DataSource } from "../data-source.js";
import { FilterRow } from "./filter-row.js";
import { LABEL_WIDTH, MultiPicker, Picker } from "./pickers.js";
import { useLoaded } from "./use-loaded.js";

const NONE = "none";

interface Props {
  readonly datasource: DataSource;
  readonly builder: Builder;
  /** The columns of the chosen table. Undefined until they are loaded. */
  readonly columns: readonly ColumnInfo[] | undefined;
  readonly onChange: (builder: Builder) => void;
}

export function BuilderEditor({ datasource, builder, columns, onChange }: Props): JSX.Element {
  const tables = useLoaded(useCallback(() => datasource.tables(), [datasource]));
  return (
    <>
      {tables.error && <Alert title="The sources cannot be listed">{tables.error}</Alert>}
      <InlineFieldRow>
        <Picker
          label="Source"
          labelWidth={LABEL_WIDTH}
          placeholder="Choose"
          choices={tables.value ?? []}
          value={builder.source ?? ""}
          onChange={(source) => {
            onChange({ source });
          }}
        />
      </InlineFieldRow>
      {builder.source && columns && <Clauses {...{ datasource, builder, columns, onChange }} />}
    </>
  );
}

function Clauses({ datasource, builder, columns = [], onChange }: Props): JSX.Element {
  const { source = "", measurements = [], filters = [], aggregation, groupBy = [] } = builder;
  const namesOf = (...roles: ColumnInfo["role"][]): string[] =>
    roles.flatMap((role) => columns.filter((one) => one.role === role).map(({ name }) => name));
  const tags = namesOf("tag");
  const change = (part: Builder): void => {
    onChange({ ...builder, ...part });
  };

  return (
    <>
      <InlineFieldRow>
        <MultiPicker
          label="Measurements"
          labelWidth={LABEL_WIDTH}
          placeholder="Choose"
          choices={namesOf("number", "other")}
          value={measurements}
          onChange={(chosen) => {
            change({ measurements: chosen });
          }}
        />
      </InlineFieldRow>
      {filters.map((filter, index) => (
        <FilterRow
          key={index}
          {...{ datasource, source, tags, filter }}
          onChange={(next) => {
            change({ filters: filters.flatMap((one, i) => (i === index ? (next ?? []) : one)) });
          }}
        />
      ))}
      <InlineFieldRow>
        <Picker
          label="Aggregation"
          labelWidth={LABEL_WIDTH}
          choices={[NONE, ...AGGREGATIONS]}
          value={aggregation ?? NONE}
          onChange={(name) => {
            // Series stay apart until the user says otherwise.
            change({
              aggregation: name === NONE ? undefined : name,
              groupBy: builder.groupBy ?? tags,
            });
          }}
        />
        {aggregation && tags.length > 0 && (
          <MultiPicker
            label="Group by"
            placeholder="only time"
            choices={tags}
            value={groupBy}
            onChange={(chosen) => {
              change({ groupBy: chosen });
            }}
          />
        )}
        {tags.length > 0 && (
          <Button
            variant="secondary"
            onClick={() => {
              change({ filters: [...filters, { column: tags[0], operator: "in", values: [] }] });
            }}
          >
            Add filter
          </Button>
        )}
      </InlineFieldRow>
    </>
  );
}
